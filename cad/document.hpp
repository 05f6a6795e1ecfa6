#pragma once

#include <Interface_CheckIterator.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TDF_Label.hxx>
#include <TDocStd_Document.hxx>
#include <filesystem>

#include "cad/mesh.hpp"

namespace tessera::cad {

/// A product whose shape is in another file.
struct Reference {
  TDF_Label product;
  /// What the file may be called, the likeliest first.
  std::vector<std::string> names;
};

/// One file as Open CASCADE has translated it, in millimetres.
struct Document {
  Document();

  void name_color(const Quantity_Color& color, const Handle(TCollection_HAsciiString) & name);
  /// Warns of the entities that have failed a step of the translation.
  void note_failures(const Interface_CheckIterator& checks, const Handle(Interface_InterfaceModel) & entities,
                     std::string_view what);

  Handle(TDocStd_Document) labels;
  std::vector<Reference> references;
  std::map<std::string, std::string> color_names;
  std::vector<std::string> warnings;
};

/// Both open no file but the one given.
Document read_step(const std::filesystem::path& path);
Document read_iges(const std::filesystem::path& path);

Color color_from(const Quantity_ColorRGBA& color);

/// Without blanks at its ends. Empty for a null handle.
std::string text_of(const Handle(TCollection_HAsciiString) & text);

/// Empty if the text is only what programs write for want of a name.
std::string real_name(const std::string& text);

}  // namespace tessera::cad
