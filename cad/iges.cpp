#include <IGESCAFControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESGraph_Color.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <algorithm>

#include "cad/document.hpp"
#include "cad/report.hpp"
#include "cad/structure.hpp"

namespace tessera::cad {
namespace {

void survey_iges(const IGESData_IGESModel& entities, Document& document) {
  constexpr int kExternalReference = 416;
  for (int i = 1; i <= entities.NbEntities(); ++i) {
    const Handle(IGESData_IGESEntity) entity = entities.Entity(i);
    const int type = entity->TypeNumber();
    if (type == kExternalReference)
      document.warnings.emplace_back("parts that an IGES file has in other files are not drawn");
    if (type >= 202 && type <= 230) document.warnings.emplace_back("dimensions and notes are not drawn");
    if (entity->BlankStatus() != 0 && entity->SubordinateStatus() == 0)
      document.warnings.emplace_back("what the file marks as hidden is not drawn");
    if (const auto color = Handle(IGESGraph_Color)::DownCast(entity)) {
      double red = 0, green = 0, blue = 0;
      color->RGBIntensity(red, green, blue);
      const auto unit = [](double percent) { return std::clamp(percent / 100, 0.0, 1.0); };
      document.name_color({unit(red), unit(green), unit(blue), Quantity_TOC_sRGB}, color->ColorName());
    }
  }
}

}  // namespace

Document read_iges(const std::filesystem::path& path) {
  IGESCAFControl_Reader reader;
  reader.SetLayerMode(false);
  reader.SetReadVisible(true);
  if (reader.ReadFile(path.c_str()) != IFSelect_RetDone) throw Failure("the file is not valid IGES");
  Document document;
  document.note_failures(reader.WS()->ModelCheckList(false), reader.Model(), "could not be read");
  survey_iges(*reader.IGESModel(), document);
  check_iges_structure(reader.WS()->Graph());
  reader.Transfer(document.labels);
  if (const auto& process = reader.WS()->TransferReader()->TransientProcess())
    document.note_failures(process->CheckList(true), reader.Model(), "could not be turned into shapes");
  return document;
}

}  // namespace tessera::cad
