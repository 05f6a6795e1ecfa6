#include "core/base/assets.hpp"

#include <gmock/gmock.h>
#include <sys/stat.h>

#include "tessera/error.hpp"
#include "tests/support/listener.hpp"
#include "tests/support/temp_folder.hpp"

namespace tessera {
namespace {

struct AssetsTest : testing::Test {
  TempFolder folder;
  std::vector<std::string> said;
  Warnings warnings{[this](const std::string&, const std::string& cause) { said.push_back(cause); }};
  std::filesystem::path model = folder.write("root/model.obj", "");

  static auto throws(const std::string& cause) {
    return testing::ThrowsMessage<Error>(testing::HasSubstr(cause));
  }
};

TEST_F(AssetsTest, FindsFilesByTheNamesThatPeopleWrite) {
  struct Case {
    std::string on_disk, written;
    bool is_guess;
  };
  const std::vector<Case> cases{
      {"two words.png", "two words.png", false},
      {"café.png", "café.png", false},
      {"100%.png", "100%.png", false},
      {"a%20b.png", "a%20b.png", false},
      {"#1.png", "#1.png", false},
      {"maps/wood.png", "maps\\wood.png", false},
      {"maps/wood.png", ".\\maps\\\\wood.png", false},
      {"url name.png", "file://" + (folder / "root/url%20name.png").string(), false},
      {"Deep/Bark.PNG", "deep/bark.png", true},
      {"Été.png", "e\u0301te\u0301.png", true},
      {"möbel.png", "m\366bel.png", true},
      {"Стол.png", "стол.png", true},
      {"c d.png", "c%20d.png", true},
      {"skin.png", "C:\\Users\\ann\\Desktop\\skin.png", true},
      {"share.png", "\\\\nas\\art\\share.png", true},
      {"maps/far.png", "/home/nobody/project/maps/far.png", true},
      {"Textures/tile.png", "D:/work/tile.png", true},
  };
  for (const Case& row : cases) {
    const std::filesystem::path file = folder.write("root/" + row.on_disk, "x");
    said.clear();
    const auto found = Assets(warnings).find(model, row.written);
    ASSERT_TRUE(found) << row.written;
    EXPECT_TRUE(std::filesystem::equivalent(*found, file)) << row.written;
    EXPECT_EQ(said.size(), row.is_guess ? 1 : 0) << row.written;
  }
}

TEST_F(AssetsTest, FindsOnlyRegularFiles) {
  folder.write("root/maps/a", "x");
  ASSERT_EQ(mkfifo((folder / "root/pipe").c_str(), 0600), 0);
  std::filesystem::create_symlink("loop", folder / "root/loop");
  Assets assets(warnings);
  for (const std::string& name : std::vector<std::string>{
           "", "absent", "maps", "pipe", "loop", "/", {"maps/a\0b", 8}, std::string(9000, 'x')}) {
    EXPECT_FALSE(assets.find(model, name)) << name.substr(0, 20);
  }
  EXPECT_THAT([&] { assets.read(folder / "root/pipe"); }, throws("regular file"));
}

TEST_F(AssetsTest, RefusesNetworkAddresses) {
  folder.write("root/a.png", "x");
  const Listener server;
  for (const char* scheme : {"http", "HTTPS", "ftp"}) {
    EXPECT_THAT([&] { Assets(warnings).find(model, server.url("a.png", scheme)); },
                throws("network address"));
  }
  EXPECT_FALSE(server.was_called());
}

TEST_F(AssetsTest, RootKeepsEverythingElseOut) {
  const std::filesystem::path outside = folder.write("root-sibling/private.png", "x");
  std::filesystem::create_symlink(outside, folder / "root/link.png");
  std::filesystem::create_directory_symlink(outside.parent_path(), folder / "root/door");
  Assets assets(warnings, folder / "root/");
  for (const std::string& name :
       std::vector<std::string>{"../root-sibling/private.png", "..\\root-sibling\\private.png",
                                "../absent.png", outside, "link.png", "door/private.png"}) {
    EXPECT_THAT([&] { assets.find(model, name); }, throws("outside the asset root")) << name;
  }
  EXPECT_FALSE(assets.find(model, "DOOR/Private.png"));
  EXPECT_THAT([&] { assets.read(folder / "root/link.png"); }, throws("outside the asset root"));
  EXPECT_THAT(assets.used(), testing::IsEmpty());
  EXPECT_THAT([&] { Assets(warnings, folder / "absent"); }, throws("not a folder"));
}

TEST_F(AssetsTest, RootAllowsWhatIsInsideAndListsItOnce) {
  const std::filesystem::path file = folder.write("root/a.png", "content");
  std::filesystem::create_directory_symlink(folder / "root", folder / "alias");
  Assets assets(warnings, folder / "alias");
  for (const char* name : {"a.png", "../root/a.png", "/home/nobody/a.png"}) {
    EXPECT_EQ(assets.read(assets.find(model, name).value()).view, "content");
  }
  EXPECT_THAT(assets.used(), testing::ElementsAre(std::filesystem::canonical(file)));
}

}  // namespace
}  // namespace tessera
