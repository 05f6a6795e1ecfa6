#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

struct CodeBlock {
  std::string language;
  std::string text;
  /// The last line of text before it.
  std::string lead;
};

std::vector<CodeBlock> code_blocks_of(const std::filesystem::path& page) {
  std::vector<CodeBlock> blocks;
  std::istringstream lines(file_text(page));
  std::string lead;
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with("```")) {
      if (!line.empty()) lead = line;
      continue;
    }
    CodeBlock& block = blocks.emplace_back(CodeBlock{line.substr(3), "", std::exchange(lead, "")});
    while (std::getline(lines, line) && line != "```") block.text += line + '\n';
  }
  return blocks;
}

std::vector<std::filesystem::path> manual_pages() {
  const std::filesystem::path root = TESSERA_SOURCE_DIR;
  std::vector<std::filesystem::path> pages{root / "README.md"};
  for (const auto& entry : std::filesystem::directory_iterator(root / "docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  return pages;
}

/// A scene, as against a program's output, is JSON with a list of objects.
bool is_scene_block(const CodeBlock& block) {
  return block.language.starts_with("json") && block.text.find("\"objects\": [") != std::string::npos;
}

TEST(Docs, EverySceneIsValidButForFilesThatTheReaderSupplies) {
  const TempFolder folder;
  int scenes = 0;
  for (const std::filesystem::path& page : manual_pages()) {
    for (const CodeBlock& block : code_blocks_of(page)) {
      if (!is_scene_block(block)) continue;
      ++scenes;
      const std::string file = folder.write("scene.json", block.text);
      const auto report = nlohmann::json::parse(run_tessera({"validate", file, "--strict", "--json"}).out);
      for (const nlohmann::json& error : report["inputs"][0]["errors"]) {
        EXPECT_THAT(error["message"].get<std::string>(), testing::HasSubstr("cannot find the file"))
            << page << block.text;
      }
    }
  }
  EXPECT_GE(scenes, 5);
}

/// The lines under a heading, with those of the headings within it.
std::vector<std::string> lines_under(const std::string& page, const std::string& heading) {
  std::istringstream lines(page.substr(std::min(page.find("\n" + heading + "\n"), page.size())));
  std::vector<std::string> found;
  for (std::string line; std::getline(lines, line);) {
    if (found.size() > 1 && line.starts_with('#') && line.find(' ') <= heading.find(' ')) break;
    found.push_back(line);
  }
  return found;
}

/// As "section/key". A key has to stand in a table of its own section, in a column before the last. The keys
/// of a small object may instead stand in the row or paragraph that names it.
std::vector<std::string> undocumented_keys(const std::string& reference, nlohmann::json schema) {
  struct Home {
    std::string heading;
    std::string parent{};
  };
  const std::map<std::string, Home> homes{{"scene", {"# Scene reference"}},
                                          {"image", {"## Image"}},
                                          {"animation", {"## Animation"}},
                                          {"camera", {"## Camera"}},
                                          {"intrinsics", {"## Camera", "`intrinsics`"}},
                                          {"light", {"## Lights"}},
                                          {"texture", {"## Textures"}},
                                          {"checker", {"## Textures", "`checker`"}},
                                          {"material", {"## Materials"}},
                                          {"override", {"### Override"}},
                                          {"object", {"## Objects"}},
                                          {"part", {"### Inside a model", "`parts`"}},
                                          {"section", {"### Sections"}},
                                          {"draw", {"### Random values"}},
                                          {"color_map", {"### Colour maps"}},
                                          {"material_change", {"## Materials"}},
                                          {"repeat", {"### Repeat"}},
                                          {"texture_frame", {"## Objects", "`texture_frame`"}},
                                          {"sky", {"## Lights", "`sky`"}},
                                          {"decal", {"### Decals"}},
                                          {"cylinder", {"### Decals", "`cylinder`"}},
                                          {"golden", {"## Golden"}},
                                          {"track", {"## Animation", "`keys`"}}};
  schema["$defs"]["scene"]["properties"] = schema["properties"];
  std::vector<std::string> missing;
  for (const auto& section : schema["$defs"].items()) {
    if (!section.value().contains("properties")) continue;
    const Home& home = homes.at(section.key());
    std::string text;
    bool is_in_parent = false;
    for (const std::string& line : lines_under("\n" + reference, home.heading)) {
      if (section.key() == "scene" && line.starts_with("## ")) break;
      if (line.empty() || line.starts_with('|')) is_in_parent = false;
      is_in_parent |= !home.parent.empty() && line.find(home.parent) != std::string::npos;
      if (is_in_parent) text += line;
      if (home.parent.empty() && line.starts_with('|'))
        text += line.substr(0, line.rfind('|', line.size() - 2));
    }
    for (const auto& key : section.value()["properties"].items()) {
      if (section.key() == "decal" && schema["$defs"]["material"]["properties"].contains(key.key())) continue;
      if (text.find('`' + key.key() + '`') == std::string::npos)
        missing.push_back(section.key() + "/" + key.key());
    }
  }
  return missing;
}

TEST(Docs, TheReferenceNamesEveryKeyOfTheSchemaInItsOwnSection) {
  std::string reference = file_text(TESSERA_SOURCE_DIR "/docs/scene.md");
  nlohmann::json schema = nlohmann::json::parse(run_tessera({"schema"}).out);
  EXPECT_THAT(undocumented_keys(reference, schema), testing::IsEmpty());

  // Both names stand elsewhere on the page.
  schema["$defs"]["light"]["properties"]["fps"] = true;
  reference.replace(reference.find("| `height` | fits"), 10, "| ");
  EXPECT_THAT(undocumented_keys(reference, schema), testing::ElementsAre("camera/height", "light/fps"));
}

/// A block that follows "... `NAME`:" is saved as that file, and each shell block is run.
TEST(Docs, TheTutorialRunsFromTopToBottom) {
  const TempFolder folder;
  const std::string programs = std::filesystem::path(tessera_program()).parent_path();
  for (const CodeBlock& block : code_blocks_of(TESSERA_SOURCE_DIR "/docs/tutorial.md")) {
    if (block.language == "sh") {
      const ProgramResult result =
          run_program({"sh", "-ec", "PATH=\"$0:$PATH\"\n" + block.text, programs}, folder.path());
      ASSERT_EQ(result.status, 0) << block.text << result.err;
    } else if (block.lead.ends_with("`:")) {
      const std::size_t start = block.lead.rfind('`', block.lead.size() - 3) + 1;
      folder.write(block.lead.substr(start, block.lead.size() - 2 - start), block.text);
    }
  }
  EXPECT_TRUE(std::filesystem::exists(folder / "renders/first.png"));
  EXPECT_TRUE(std::filesystem::exists(folder / "golden/card.png"));
}

}  // namespace
}  // namespace tessera
