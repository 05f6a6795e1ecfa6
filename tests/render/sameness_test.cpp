#include "core/base/threads.hpp"
#include "tests/render/render_fixture.hpp"

namespace tessera {
namespace {

class Sameness : public RenderTest {
 protected:
  Snapshot showpiece(std::string size) {
    return Scene::load(TESSERA_SOURCE_DIR "/scenes/showpiece.json", {.size = std::move(size), .samples = "4"},
                       warnings)
        .snapshot(0, warnings);
  }
};

TEST_F(Sameness, EveryVectorLevelGivesTheSamePixels) {
  const Snapshot snapshot = showpiece("163x91");
  const Image best = draw(snapshot);
  for (const SimdLevel level : supported_simd_levels()) {
    Image image;
    EXPECT_EQ(Renderer(level).render(snapshot, image).simd, level);
    EXPECT_TRUE(image.rgba == best.rgba) << simd_level_name(level);
  }
}

TEST_F(Sameness, EveryThreadCountGivesTheSamePixels) {
  const Snapshot snapshot = showpiece("640x360");
  const Image usual = draw(snapshot);
  for (const int threads : {1, 2, 7}) {
    run_on_threads(threads, [&] {
      // Which threads get a tile is up to the system, so frames are drawn until each has had one.
      std::uint64_t used = 0;
      for (int round = 0; round < 500 && std::popcount(used) < threads; ++round) {
        Image image;
        used |= renderer.render(snapshot, image).thread_slots;
        ASSERT_TRUE(image.rgba == usual.rgba) << threads;
      }
      EXPECT_EQ(std::popcount(used), threads);
    });
  }
}

TEST_F(Sameness, AFrameDoesNotDependOnTheOnesBefore) {
  const Snapshot snapshot = showpiece("163x91");
  const Image first = draw(snapshot);
  Image reused = draw(flat(300, 200, 16, card({0, 0}, {300, 200}, unlit("#ff000080"))));
  renderer.render(snapshot, reused);
  EXPECT_TRUE(reused.rgba == first.rgba);
}

}  // namespace
}  // namespace tessera
