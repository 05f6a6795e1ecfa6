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
        EXPECT_THAT(error["message"].get<std::string>(), testing::StartsWith("cannot find the file"))
            << page << block.text;
      }
    }
  }
  EXPECT_GE(scenes, 5);
}

TEST(Docs, TheReferenceNamesEveryKeyOfTheSchema) {
  const std::string reference = file_text(TESSERA_SOURCE_DIR "/docs/scene.md");
  nlohmann::json sections = nlohmann::json::parse(run_tessera({"schema"}).out);
  sections["$defs"]["scene"]["properties"] = sections["properties"];
  for (nlohmann::json& section : sections["$defs"]) {
    for (const auto& key : section["properties"].items()) {
      EXPECT_NE(reference.find('`' + key.key() + '`'), std::string::npos) << key.key();
    }
  }
}

/// A block that follows "... `NAME`:" is saved as that file, and each shell block is run.
TEST(Docs, TheTutorialRunsFromTopToBottom) {
  const TempFolder folder;
  const std::string programs = std::filesystem::path(TESSERA_PROGRAM).parent_path();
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
