#include <fmt/core.h>

#include <TDF_LabelSequence.hxx>
#include <TopoDS.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <algorithm>

#include "cad/document.hpp"
#include "cad/labels.hpp"
#include "cad/model.hpp"
#include "cad/structure.hpp"

namespace tessera::cad {
namespace {

/// A failure that already names the external file it is about.
struct PlacedFailure : Failure {
  using Failure::Failure;
};

/// Turns the labels of all files into one list of parts.
class Loader {
 public:
  Loader(Files& files, Report& report) : files_(files), report_(report) {}

  Model load(const std::filesystem::path& path) {
    files_.confine(path);
    const Format format = files_.admit(path);
    if (format == Format::kUnknown) throw Failure("the file is neither STEP nor IGES");
    model_.root = add_file(path, format, 0);
    curves_.warn(report_, "curves and points are not drawn");
    return std::move(model_);
  }

 private:
  /// A file while it is being read.
  struct Source {
    std::filesystem::path path;
    Format format;
    Document document;
    /// By the tag of the shape's label.
    std::map<int, std::size_t> parts;
  };

  std::size_t add(Part part) {
    model_.parts.push_back(std::move(part));
    return model_.parts.size() - 1;
  }

  std::size_t add_file(const std::filesystem::path& path, Format format, int depth) {
    const std::filesystem::path real = std::filesystem::canonical(path);
    roots_[real] = std::nullopt;
    Source source{path, format, format == Format::kStep ? read_step(path) : read_iges(path)};
    for (const std::string& warning : source.document.warnings)
      report_.warn(depth == 0 ? warning : fmt::format("{}: {}", path.filename().string(), warning));
    model_.color_names.merge(source.document.color_names);

    TDF_LabelSequence labels;
    XCAFDoc_DocumentTool::ShapeTool(source.document.labels->Main())->GetFreeShapes(labels);
    Part root{path.stem().string()};
    std::vector<Face> loose;
    for (const TDF_Label& label : labels) place(source, label, root, loose, depth);
    finish(root, loose);
    const std::size_t index = add_or_unwrap(std::move(root));
    roots_[real] = index;
    return index;
  }

  /// A file, or a product that stands for one, needs no node of its own around its only part.
  std::size_t add_or_unwrap(Part wrapper) {
    if (!wrapper.bodies.empty() || wrapper.children.size() != 1 || wrapper.color)
      return add(std::move(wrapper));
    const Instance& only = wrapper.children.front();
    if (only.color || only.placement.Form() != gp_Identity) return add(std::move(wrapper));
    std::string& name = model_.parts[only.part].name;
    if (name.empty()) name = only.name.empty() ? wrapper.name : only.name;
    return only.part;
  }

  /// The root of the file that a product has its shape in.
  std::optional<std::size_t> follow(const Source& source, const Reference& reference, int depth) {
    const std::optional<std::filesystem::path> path = files_.find(source.path.parent_path(), reference.names);
    if (!path) {
      report_.warn(fmt::format("the external part {} is missing and is not drawn", reference.names.front()));
      return std::nullopt;
    }
    if (const auto known = roots_.find(std::filesystem::canonical(*path)); known != roots_.end()) {
      if (known->second) return known->second;
      throw Failure(fmt::format("external references form a cycle through {}", path->string()));
    }
    try {
      const Format format = files_.admit(*path);
      if (format != Format::kUnknown) return add_file(*path, format, depth + 1);
      const std::string extension = lower_case(path->extension().string());
      if (extension == ".stp" || extension == ".step") throw Failure("the file is not STEP");
    } catch (const PlacedFailure&) {
      throw;
    } catch (const Failure& failure) {
      throw PlacedFailure(fmt::format("in {}: {}", path->string(), failure.what()));
    }
    report_.warn(
        fmt::format("the external part {} is neither STEP nor IGES and is not drawn", path->string()));
    return std::nullopt;
  }

  /// Adds a top-level shape or an assembly's component to `parent`.
  void place(Source& source, const TDF_Label& label, Part& parent, std::vector<Face>& loose, int depth) {
    TDF_Label shape = label;
    const bool is_instance = XCAFDoc_ShapeTool::GetReferredShape(label, shape);
    if (is_hidden(label) || is_hidden(shape)) return warn_of_hidden();
    Instance instance{};
    if (is_instance) {
      instance = {0, XCAFDoc_ShapeTool::GetLocation(label).Transformation(), name_of(label), color_of(label)};
    }
    // IGES has no products. The faces of one solid come one by one or in groups, and must be sewn together.
    if (source.format == Format::kIges) {
      const TopoDS_Shape placed = XCAFDoc_ShapeTool::GetShape(label);
      if (placed.IsNull()) return;
      const std::optional<Color> color = instance.color ? instance.color : color_of(shape);
      if (placed.ShapeType() == TopAbs_FACE) return loose.push_back({TopoDS::Face(placed), color});
      if (placed.ShapeType() > TopAbs_FACE) return curves_.add(source.path.stem().string());
      if (placed.ShapeType() != TopAbs_SOLID && placed.Location().IsIdentity() && instance.name.empty() &&
          name_of(shape).empty())
        return merge_group(source, shape, color, parent, loose, depth);
    }
    instance.part = part_of(source, shape, depth + 1);
    parent.children.push_back(std::move(instance));
  }

  /// A group is sewn by itself first, so that solids which touch stay apart.
  void merge_group(Source& source, const TDF_Label& label, const std::optional<Color>& color, Part& parent,
                   std::vector<Face>& loose, int depth) {
    Part group{parent.name};
    std::vector<Face> faces;
    fill(source, label, group, faces, depth + 1);
    for (Face& face : faces) face.color = face.color ? face.color : color;
    for (Face& face : sew(faces, group.bodies)) loose.push_back(std::move(face));
    for (Body& body : group.bodies) {
      if (!body.color) body.color = color;
      parent.bodies.push_back(std::move(body));
    }
    for (Instance& child : group.children) {
      if (!child.color && !model_.parts[child.part].color) child.color = color;
      parent.children.push_back(std::move(child));
    }
  }

  void fill(Source& source, const TDF_Label& label, Part& part, std::vector<Face>& loose, int depth) {
    check_depth(depth);
    TDF_LabelSequence components;
    if (XCAFDoc_ShapeTool::GetComponents(label, components)) {
      for (const TDF_Label& component : components) place(source, component, part, loose, depth);
      return;
    }
    Contents contents = contents_of(label);
    if (contents.has_curves) curves_.add(part.name.empty() ? source.path.stem().string() : part.name);
    if (contents.has_hidden) warn_of_hidden();
    part.bodies = std::move(contents.solids);
    loose = std::move(contents.loose);
  }

  static void finish(Part& part, const std::vector<Face>& loose) {
    std::vector<Face> open = sew(loose, part.bodies);
    if (!open.empty()) part.bodies.push_back({Body::Kind::kOpen, std::move(open)});
  }

  std::size_t part_of(Source& source, const TDF_Label& label, int depth) {
    if (const auto known = source.parts.find(label.Tag()); known != source.parts.end()) return known->second;
    Part part{name_of(label), color_of(label)};
    std::vector<Face> loose;
    fill(source, label, part, loose, depth);
    finish(part, loose);
    for (const Reference& reference : source.document.references) {
      if (reference.product != label) continue;
      if (const std::optional<std::size_t> root = follow(source, reference, depth)) {
        part.children.push_back({*root});
        return source.parts[label.Tag()] = add_or_unwrap(std::move(part));
      }
    }
    return source.parts[label.Tag()] = add(std::move(part));
  }

  void warn_of_hidden() { report_.warn("what the file marks as hidden is not drawn"); }

  Files& files_;
  Report& report_;
  Model model_;
  /// By real path. Without a value while the file is being read.
  std::map<std::filesystem::path, std::optional<std::size_t>> roots_;
  Tally curves_;
};

}  // namespace

Model load(const std::filesystem::path& path, Files& files, Report& report) {
  Model model = Loader(files, report).load(path);
  // Each file has been checked alone, but together they multiply.
  std::vector<std::size_t> nodes;
  std::vector<int> heights;
  for (const Part& part : model.parts) {
    std::size_t count = part.bodies.size() == 1 && part.children.empty() ? 1 : 1 + part.bodies.size();
    int height = 0;
    for (const Instance& child : part.children) {
      count += nodes[child.part];
      height = std::max(height, heights[child.part] + 1);
    }
    check_nodes(count);
    check_depth(height);
    nodes.push_back(count);
    heights.push_back(height);
  }
  return model;
}

}  // namespace tessera::cad
