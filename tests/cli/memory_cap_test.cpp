#include "tests/cli/render_fixture.hpp"

// AddressSanitizer cannot run under a limit on address space.
#ifndef __SANITIZE_ADDRESS__
namespace tessera {
namespace {

using MemoryCap = RenderFixture;

TEST_F(MemoryCap, ManyThreadsAreFittedToIt) {
  for (const std::string cap : {"-v 1000000", "-v 200000", "-d 200000"}) {
    const ProgramResult result =
        bash("ulimit " + cap + R"(; "$0" render slide.json --threads 256 -o 'out/##.png')");
    EXPECT_EQ(result.status, 0) << cap << result.err;
    expect_whole_slide("out");
    std::filesystem::remove_all(folder_ / "out");
  }
}

TEST_F(MemoryCap, GltfJsonThatDoesNotFitIsAMessage) {
  std::string text = R"({"asset": {"version": "2.0"}, "nodes": [{})";
  for (int i = 0; i < 300'000; ++i) text += R"(,{"name": "n", "translation": [1, 2, 3]})";
  folder_.write("a.gltf", text + "]}");
  for (const std::string cap : {"80000", "120000", "400000"}) {
    const ProgramResult result = bash("ulimit -v " + cap + R"(; "$0" info a.gltf)");
    EXPECT_EQ(result.status, 2) << cap;
    EXPECT_THAT(result.err, testing::HasSubstr("a.gltf: error: out of memory while reading the model"));
  }
}

}  // namespace
}  // namespace tessera
#endif
