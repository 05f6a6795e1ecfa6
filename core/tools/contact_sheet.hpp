#pragma once

#include "core/batch/job.hpp"
#include "core/tools/sheet.hpp"

namespace tessera {

/// All the pictures of a run in rows, each above its caption.
class ContactSheet {
 public:
  /// Throws an `Error` if it would be too large. `views` are as for `FilePattern`.
  ContactSheet(const std::vector<Job>& jobs, std::vector<std::string> views);

  /// Pictures come in the order of their jobs and frames.
  void add(const Job& job, int frame, const Image& picture);
  Image& image() { return sheet_.image(); }
  bool empty() const { return count_ == 0; }

 private:
  struct Grid {
    explicit Grid(const std::vector<Job>& jobs);

    glm::ivec2 picture{1};
    int em = 0;
    int gap = 0;
    glm::ivec2 cell{0};
    int columns = 1;
    glm::ivec2 size{0};
  };

  Grid grid_;
  Sheet sheet_;
  std::vector<std::string> views_;
  int count_ = 0;
};

}  // namespace tessera
