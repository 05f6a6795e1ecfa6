#include "cad/labels.hpp"

#include <NCollection_DataMap.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDataStd_Name.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include "cad/document.hpp"

namespace tessera::cad {
namespace {

using Pieces = NCollection_DataMap<TopoDS_Shape, TDF_Label, TopTools_ShapeMapHasher>;

/// Sorts a shape into `contents`. Within a solid, `color` is only what shells and faces have for themselves.
void descend(const TopoDS_Shape& shape, const Pieces& pieces, std::optional<Color> color, bool is_in_solid,
             Contents& contents) {
  if (const TDF_Label* label = pieces.Seek(shape)) {
    // Hiding one face would open its solid.
    if (!is_in_solid && is_hidden(*label)) {
      contents.has_hidden = true;
      return;
    }
    if (const std::optional<Color> own = color_of(*label)) color = own;
  }
  const TopAbs_ShapeEnum type = shape.ShapeType();
  if (type == TopAbs_FACE) {
    (is_in_solid ? contents.solids.back().faces : contents.loose).push_back({TopoDS::Face(shape), color});
  } else if (type > TopAbs_FACE) {
    contents.has_curves = true;
  } else {
    if (type == TopAbs_SOLID) {
      contents.solids.push_back({Body::Kind::kSolid, {}, color});
      color.reset();
      is_in_solid = true;
    }
    for (TopoDS_Iterator child(shape); child.More(); child.Next())
      descend(child.Value(), pieces, color, is_in_solid, contents);
  }
}

}  // namespace

std::string name_of(const TDF_Label& label) {
  Handle(TDataStd_Name) name;
  if (!label.FindAttribute(TDataStd_Name::GetID(), name)) return {};
  // This constructor encodes as UTF-8.
  return real_name(text_of(new TCollection_HAsciiString(TCollection_AsciiString(name->Get()))));
}

std::optional<Color> color_of(const TDF_Label& label) {
  const Handle(XCAFDoc_ColorTool) colors = XCAFDoc_DocumentTool::ColorTool(label);
  Quantity_ColorRGBA color;
  if (colors->GetColor(label, XCAFDoc_ColorSurf, color) || colors->GetColor(label, XCAFDoc_ColorGen, color))
    return color_from(color);
  return std::nullopt;
}

bool is_hidden(const TDF_Label& label) { return !XCAFDoc_DocumentTool::ColorTool(label)->IsVisible(label); }

Contents contents_of(const TDF_Label& label) {
  TDF_LabelSequence labels;
  XCAFDoc_ShapeTool::GetSubShapes(label, labels);
  Pieces pieces;
  for (const TDF_Label& piece : labels) pieces.Bind(XCAFDoc_ShapeTool::GetShape(piece), piece);
  Contents contents;
  const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label);
  if (!shape.IsNull()) descend(shape, pieces, std::nullopt, false, contents);
  return contents;
}

}  // namespace tessera::cad
