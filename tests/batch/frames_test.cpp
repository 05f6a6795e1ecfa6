#include "core/batch/frames.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "tessera/error.hpp"

namespace tessera {
namespace {

using testing::ElementsAre;

TEST(Frames, RangesIncludeBothEnds) {
  EXPECT_THAT(parse_frames("7", 100), ElementsAre(7));
  EXPECT_THAT(parse_frames("97-99", 100), ElementsAre(97, 98, 99));
  EXPECT_THAT(parse_frames("0-5x2", 5), ElementsAre(0, 2, 4));
  EXPECT_THAT(parse_frames("20-21, 010,0,21", 100), ElementsAre(0, 10, 20, 21));
}

TEST(Frames, RefusesWhatIsNoListOfTheScenesFrames) {
  for (const char* list : {"", ",", "1,", "-1", "1-", "a", "1.5", "5-3", "0-9x0", "0-9x", "3x2", "1-2-3",
                           "100", "0-100", "0-4000000000", "99999999999999999999"}) {
    EXPECT_THROW(parse_frames(list, 100), Error) << list;
  }
}

TEST(Frames, AreWrittenShortlyAndReadBack) {
  EXPECT_EQ(format_frames(std::vector{0, 1, 2, 5, 10, 20, 30, 31}), "0-2,5,10-30x10,31");
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    std::vector<int> frames = all_frames(60);
    std::erase_if(frames, [&](int frame) { return frame != 30 && random() % 4 <= round % 3U; });
    EXPECT_EQ(parse_frames(format_frames(frames), 60), frames);
  }
}

TEST(Shards, ShareSeveralInputsEvenlyWithNoGapOrOverlap) {
  const std::vector<std::vector<int>> inputs{{0}, {0}, {3, 5, 7, 9, 11}, {0}, all_frames(23)};
  for (int count = 1; count <= 40; ++count) {
    std::vector<int> sizes(count);
    std::size_t dealt = 0;
    for (const std::vector<int>& frames : inputs) {
      std::vector<int> together;
      for (int index = 1; index <= count; ++index) {
        const std::vector<int> share = frames_of_shard(frames, {index, count}, dealt);
        together.insert(together.end(), share.begin(), share.end());
        sizes[index - 1] += static_cast<int>(share.size());
      }
      EXPECT_THAT(together, testing::WhenSorted(frames));
      dealt += frames.size();
    }
    EXPECT_LE(*std::max_element(sizes.begin(), sizes.end()) - *std::min_element(sizes.begin(), sizes.end()),
              1);
  }
}

TEST(Shards, CountFromOne) {
  EXPECT_EQ(parse_shard("2/8").index, 2);
  EXPECT_EQ(parse_shard("2/8").count, 8);
  for (const char* text : {"0/4", "5/4", "1", "1/", "/4", "a/b", "1/0", "-1/4", ""}) {
    EXPECT_THROW(parse_shard(text), Error) << text;
  }
}

}  // namespace
}  // namespace tessera
