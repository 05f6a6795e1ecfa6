#include <Interface_Check.hxx>
#include <Interface_EntityIterator.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <STEPConstruct_Styles.hxx>
#include <StepBasic_DocumentFile.hxx>
#include <StepBasic_ExternalIdentificationAssignment.hxx>
#include <StepBasic_ExternalSource.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepData_SelectMember.hxx>
#include <StepData_StepModel.hxx>
#include <StepData_UndefinedEntity.hxx>
#include <StepVisual_ColourRgb.hxx>
#include <StepVisual_DraughtingPreDefinedColour.hxx>
#include <StepVisual_PreDefinedItem.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include "cad/document.hpp"
#include "cad/report.hpp"
#include "cad/structure.hpp"

namespace tessera::cad {
namespace {

/// The parser skips what it cannot make sense of, and reports success.
void check_syntax(const Handle(StepData_StepModel) & entities) {
  if (!entities) return;
  const Handle(Interface_Check) check = entities->GlobalCheck();
  for (int i = 1; i <= check->NbFails(); ++i) {
    const std::string text = text_of(check->Fail(i));
    const std::size_t line = text.find("Line ");
    if (line != std::string::npos) throw Failure("the file is not valid STEP: l" + text.substr(line + 1));
  }
}

void survey_step(const StepData_StepModel& entities, Document& document) {
  bool has_notes = false, has_triangles = false;
  for (int i = 1; i <= entities.NbEntities(); ++i) {
    const Handle(Standard_Transient)& entity = entities.Value(i);
    Quantity_Color color;
    if (const auto rgb = Handle(StepVisual_ColourRgb)::DownCast(entity)) {
      if (STEPConstruct_Styles::DecodeColor(rgb, color)) document.name_color(color, rgb->Name());
    } else if (const auto known = Handle(StepVisual_DraughtingPreDefinedColour)::DownCast(entity)) {
      if (STEPConstruct_Styles::DecodeColor(known, color))
        document.name_color(color, known->GetPreDefinedItem()->Name());
    } else if (const auto unknown = Handle(StepData_UndefinedEntity)::DownCast(entity)) {
      const std::string_view type = unknown->StepType();
      has_triangles |= type.ends_with("TRIANGULATED_FACE") || type == "TRIANGULATED_SURFACE_SET";
      has_notes |= type.find("ANNOTATION") != std::string_view::npos;
    }
    for (const char* kind : {"StepVisual_AnnotationOccurrence", "StepVisual_DraughtingCallout",
                             "StepDimTol_GeometricTolerance", "StepShape_DimensionalSize"})
      has_notes |= entity->IsKind(kind);
  }
  if (has_notes) document.warnings.emplace_back("dimensions and notes are not drawn");
  if (has_triangles) document.warnings.emplace_back("faces that are stored as triangles are not drawn");
}

/// Programs put a file's name in the assignment, in its source or in the document. The source may also be
/// the folder.
std::vector<std::string> names_of(const Handle(StepBasic_DocumentFile) & file, const Interface_Graph& graph) {
  std::vector<std::string> names;
  for (Interface_EntityIterator users = graph.Sharings(file); users.More(); users.Next()) {
    const auto assignment = Handle(StepBasic_ExternalIdentificationAssignment)::DownCast(users.Value());
    if (!assignment) continue;
    const std::string id = text_of(assignment->AssignedId());
    names.push_back(id);
    if (!assignment->Source()) continue;
    const auto member = Handle(StepData_SelectMember)::DownCast(assignment->Source()->SourceId().Value());
    const std::string source = member ? member->String() : "";
    if (!source.empty() && !id.empty()) names.push_back((std::filesystem::path(source) / id).string());
    names.push_back(source);
  }
  names.push_back(text_of(file->Id()));
  return names;
}

using Links = std::vector<std::pair<Handle(StepBasic_ProductDefinition), std::vector<std::string>>>;

Links links_of(const Handle(XSControl_WorkSession) & session) {
  STEPConstruct_ExternRefs references(session);
  references.LoadExternRefs();
  Links links;
  for (int i = 1; i <= references.NbExternRefs(); ++i) {
    std::vector<std::string> names;
    if (const Handle(StepBasic_DocumentFile) file = references.DocFile(i)) {
      names = names_of(file, session->Graph());
    } else if (const char* name = references.FileName(i)) {
      names.emplace_back(name);
    }
    std::erase(names, "");
    if (references.ProdDef(i) && !names.empty()) links.emplace_back(references.ProdDef(i), std::move(names));
  }
  return links;
}

/// Open CASCADE would follow references wherever they lead, cycles included, and has no switch for that.
void erase_file_names(const Handle(XSControl_WorkSession) & session) {
  const Handle(TCollection_HAsciiString) nothing = new TCollection_HAsciiString("");
  for (int i = 1; i <= session->Model()->NbEntities(); ++i) {
    const Handle(Standard_Transient)& entity = session->Model()->Value(i);
    if (const auto document = Handle(StepBasic_Document)::DownCast(entity)) {
      document->SetId(nothing);
      document->SetName(nothing);
    } else if (const auto assignment = Handle(StepBasic_ExternalIdentificationAssignment)::DownCast(entity)) {
      assignment->SetAssignedId(nothing);
    } else if (const auto source = Handle(StepBasic_ExternalSource)::DownCast(entity)) {
      source->SetSourceId({});
    }
  }
  // Another version may look in other places, and the asset root must hold then too.
  STEPConstruct_ExternRefs references(session);
  references.LoadExternRefs();
  for (int i = 1; i <= references.NbExternRefs(); ++i) {
    const char* name = references.FileName(i);
    if (name && *name) throw Failure(std::string("cannot follow this kind of external reference: ") + name);
  }
}

}  // namespace

Document read_step(const std::filesystem::path& path) {
  STEPCAFControl_Reader reader;
  reader.SetLayerMode(false);
  reader.SetPropsMode(false);
  reader.SetGDTMode(false);
  reader.SetMatMode(false);
  reader.SetViewMode(false);
  const IFSelect_ReturnStatus status = reader.ReadFile(path.c_str());
  const Handle(XSControl_WorkSession) session = reader.Reader().WS();
  const Handle(StepData_StepModel) entities = reader.Reader().StepModel();
  check_syntax(entities);
  if (status != IFSelect_RetDone) throw Failure("the file is not valid STEP");

  Document document;
  document.note_failures(session->ModelCheckList(false), entities, "could not be read");
  survey_step(*entities, document);
  check_step_structure(session->Graph());
  const Links links = links_of(session);
  erase_file_names(session);

  reader.Transfer(document.labels);
  const Handle(Transfer_TransientProcess) process = session->TransferReader()->TransientProcess();
  if (!process) return document;
  document.note_failures(process->CheckList(true), entities, "could not be turned into shapes");
  for (const auto& [product, names] : links) {
    const TopoDS_Shape shape = TransferBRep::ShapeResult(process, product);
    // A product with a shape of its own names other files only as documents.
    if (shape.IsNull() || shape.NbChildren() > 0) continue;
    if (const TDF_Label* label = reader.GetShapeLabelMap().Seek(shape))
      document.references.push_back({*label, names});
  }
  return document;
}

}  // namespace tessera::cad
