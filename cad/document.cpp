#include "cad/document.hpp"

#include <fmt/core.h>

#include <Interface_Check.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <algorithm>

#include "cad/files.hpp"

namespace tessera::cad {

Document::Document() : labels(new TDocStd_Document("BinXCAF")) {
  // Otherwise shapes without a name are called "SOLID" or "=>[0:1:1:2]".
  XCAFDoc_ShapeTool::SetAutoNaming(false);
  XCAFDoc_DocumentTool::Set(labels->Main(), false);
  XCAFDoc_DocumentTool::SetLengthUnit(labels, 0.001);
}

void Document::name_color(const Quantity_Color& color, const Handle(TCollection_HAsciiString) & name) {
  const std::string text = real_name(text_of(name));
  if (!text.empty()) color_names.emplace(color_from(Quantity_ColorRGBA(color)).hex(), text);
}

void Document::note_failures(const Interface_CheckIterator& checks,
                             const Handle(Interface_InterfaceModel) & entities, std::string_view what) {
  std::string first;
  int count = 0;
  for (checks.Start(); checks.More(); checks.Next()) {
    if (!checks.Value()->HasFailed() || count++ > 0) continue;
    if (checks.Number() > 0) first = text_of(entities->StringLabel(entities->Value(checks.Number()))) + ": ";
    first += text_of(checks.Value()->Fail(1));
  }
  if (count > 0)
    warnings.push_back(fmt::format("{} {} {} ({})", count, count == 1 ? "entity" : "entities", what, first));
}

Color color_from(const Quantity_ColorRGBA& color) {
  const auto unit = [](double value) { return static_cast<float>(value > 0 ? std::min(value, 1.0) : 0); };
  const Quantity_Color& rgb = color.GetRGB();
  return {{unit(rgb.Red()), unit(rgb.Green()), unit(rgb.Blue()), unit(color.Alpha())}};
}

std::string text_of(const Handle(TCollection_HAsciiString) & text) {
  if (text.IsNull()) return {};
  std::string result = text->ToCString();
  result.erase(result.find_last_not_of(' ') + 1);
  return result.erase(0, result.find_first_not_of(' '));
}

std::string real_name(const std::string& text) {
  const std::string name = lower_case(text);
  for (const char* word : {"none", "color", "colour"}) {
    if (name == word) return {};
  }
  // Open CASCADE's names for shapes. In small letters, they are somebody's choice.
  for (const char* word : {"SOLID", "COMPOUND", "SHELL", "FACE", "ASSEMBLY"}) {
    if (text == word) return {};
  }
  for (const char* start : {"=>", "nauo", "open cascade step translator", "open cascade iges"}) {
    if (name.starts_with(start)) return {};
  }
  return text;
}

}  // namespace tessera::cad
