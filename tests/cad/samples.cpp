// `cad-samples FOLDER` writes the STEP and IGES files that the tests read. Lengths are in millimetres.

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <IGESCAFControl_Writer.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <filesystem>
#include <iostream>

namespace {

namespace fs = std::filesystem;

class Sample {
 public:
  Sample() : document_(new TDocStd_Document("BinXCAF")) {
    XCAFDoc_DocumentTool::Set(document_->Main(), false);
    XCAFDoc_DocumentTool::SetLengthUnit(document_, 0.001);
    shapes_ = XCAFDoc_DocumentTool::ShapeTool(document_->Main());
  }

  TDF_Label part(const char* name, const TopoDS_Shape& shape) {
    // A boolean operation wraps its solid in a compound.
    return named(shapes_->AddShape(TopExp_Explorer(shape, TopAbs_SOLID).Current(), false), name);
  }

  TDF_Label assembly(const char* name) { return named(shapes_->NewShape(), name); }

  void place(const TDF_Label& parent, const TDF_Label& child, const gp_Vec& offset = {}) {
    gp_Trsf move;
    move.SetTranslation(offset);
    shapes_->AddComponent(parent, child, move);
    shapes_->UpdateAssemblies();
  }

  /// With `is_split`, each part goes into a file of its own.
  void write_step(const fs::path& path, bool is_split = false) const {
    STEPCAFControl_Writer writer;
    if (!writer.Transfer(document_, STEPControl_AsIs, is_split ? "" : nullptr) ||
        writer.Write(path.c_str()) != IFSelect_RetDone)
      throw std::runtime_error("cannot write " + path.string());
  }

  /// As separate trimmed surfaces, like most IGES files.
  void write_iges(const fs::path& path) const {
    IGESCAFControl_Writer writer;
    if (!writer.Perform(document_, path.c_str())) throw std::runtime_error("cannot write " + path.string());
  }

 private:
  static TDF_Label named(const TDF_Label& label, const char* name) {
    TDataStd_Name::Set(label, name);
    return label;
  }

  Handle(TDocStd_Document) document_;
  Handle(XCAFDoc_ShapeTool) shapes_;
};

TopoDS_Shape box(const gp_Pnt& low, const gp_Pnt& high) { return BRepPrimAPI_MakeBox(low, high).Shape(); }

TopoDS_Shape cylinder(const gp_Pnt& foot, double radius, double height) {
  return BRepPrimAPI_MakeCylinder(gp_Ax2(foot, gp::DZ()), radius, height).Shape();
}

TopoDS_Shape cut(const TopoDS_Shape& shape, const TopoDS_Shape& tool) {
  return BRepAlgoAPI_Cut(shape, tool).Shape();
}

void write_plate(const fs::path& folder) {
  Sample sample;
  sample.part("plate", cut(box({0, 0, 0}, {40, 20, 10}), cylinder({20, 10, -1}, 4, 12)));
  sample.write_step(folder / "plate.step");
  sample.write_iges(folder / "plate.igs");
}

void write_pins(const fs::path& folder) {
  Sample sample;
  const TDF_Label pins = sample.assembly("pins");
  sample.place(pins, sample.part("base", box({0, 0, 0}, {40, 20, 10})));
  const TDF_Label pin = sample.part("pin", cylinder({0, 0, 0}, 2, 15));
  XCAFDoc_DocumentTool::ColorTool(pin)->SetColor(pin, Quantity_Color(Quantity_NOC_RED), XCAFDoc_ColorSurf);
  for (const double x : {10, 20, 30}) sample.place(pins, pin, {x, 10, 10});
  sample.write_step(folder / "pins.step");
  sample.write_step(folder / "split/pins.step", true);
}

void write_ball(const fs::path& folder) {
  Sample sample;
  sample.part("ball", BRepPrimAPI_MakeSphere(10).Shape());
  sample.write_step(folder / "ball.step");
}

/// From old to new the hole moves by 8 along y, the core leaves its closed cavity, and a boss appears.
void write_revision(const fs::path& path, bool is_new) {
  TopoDS_Shape housing = cut(box({0, 0, 0}, {60, 40, 20}), box({10, 10, 5}, {30, 30, 15}));
  housing = cut(housing, cylinder({45, is_new ? 24.0 : 16.0, -1}, 3, 22));
  if (is_new) housing = BRepAlgoAPI_Fuse(housing, cylinder({20, 20, 20}, 5, 6)).Shape();
  Sample sample;
  const TDF_Label unit = sample.assembly("unit");
  sample.place(unit, sample.part("housing", housing));
  if (!is_new) sample.place(unit, sample.part("core", box({0, 0, 0}, {10, 10, 6})), {15, 15, 7});
  sample.write_step(path);
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw std::runtime_error("usage: cad-samples FOLDER");
    const fs::path folder = fs::absolute(argv[1]);
    fs::create_directories(folder / "split");
    Message::DefaultMessenger()->ChangePrinters().Clear();
    write_plate(folder);
    write_pins(folder);
    write_ball(folder);
    write_revision(folder / "old.step", false);
    write_revision(folder / "new.step", true);
    return 0;
  } catch (const Standard_Failure& failure) {
    std::cerr << failure.GetMessageString() << '\n';
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
  }
  return 2;
}
