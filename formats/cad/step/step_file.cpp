#include "subfield/formats/cad/step/step_file.h"

#include <algorithm>
#include <map>
#include <sstream>
#include <stdexcept>

#include <BRep_Tool.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_EntityIterator.hxx>
#include <Interface_Graph.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <StepData_StepModel.hxx>
#include <StepShape_FaceSurface.hxx>
#include <TColStd_SequenceOfAsciiString.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XCAFPrs.hxx>
#include <XCAFPrs_DocumentExplorer.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <fmt/format.h>

#include "subfield/formats/io/names.h"

namespace subfield::cad {
namespace {

template <class... Parts>
[[noreturn]] void refuse(fmt::format_string<Parts...> cause, Parts&&... parts) {
  throw std::runtime_error(fmt::format(cause, std::forward<Parts>(parts)...));
}

std::string in_lower_case(TCollection_AsciiString text) {
  text.LowerCase();
  return text.ToCString();
}

/// OpenCASCADE would make what it can of a file that is cut short.
void require_both_ends(const std::string& text) {
  if (text.find("ISO-10303-21") == std::string::npos)
    refuse("it is no STEP file, as it does not start with ISO-10303-21");
  if (text.rfind("END-ISO-10303-21") == std::string::npos)
    refuse("line {}: it ends before END-ISO-10303-21, so it is truncated", std::ranges::count(text, '\n') + 1);
}

std::string name_of(const TDF_Label& label) {
  Handle(TDataStd_Name) name;
  return label.FindAttribute(TDataStd_Name::GetID(), name) ? TCollection_AsciiString(name->Get()).ToCString() : "";
}

/// By a face's own shape, wherever it is placed.
template <class Value>
using FaceMap = std::map<const TopoDS_TShape*, Value>;

std::vector<double> colour_of(const XCAFPrs_Style& style) {
  if (!style.IsSetColorSurf()) return {};
  const Quantity_Color& colour = style.GetColorSurf();
  return {colour.Red(), colour.Green(), colour.Blue(), style.GetColorSurfRGBA().Alpha()};
}

/// A face's own colour counts before its shell's, and that before its solid's.
FaceMap<std::vector<double>> colours_in(const TDF_Label& part) {
  XCAFPrs_IndexedDataMapOfShapeStyle styles;
  XCAFPrs::CollectStyleSettings(part, {}, styles);
  FaceMap<std::vector<double>> colours;
  for (const TopAbs_ShapeEnum type : {TopAbs_SOLID, TopAbs_SHELL, TopAbs_FACE}) {
    for (int i = 1; i <= styles.Extent(); ++i) {
      if (styles.FindKey(i).ShapeType() != type || !styles(i).IsSetColorSurf()) continue;
      for (const TopoDS_Shape& face : parts_of(styles.FindKey(i), TopAbs_FACE))
        colours[face.TShape().get()] = colour_of(styles(i));
    }
  }
  return colours;
}

class StepReader {
 public:
  explicit StepReader(const std::string& text) {
    require_both_ends(text);
    std::istringstream stream(text);
    const bool is_parsed = reader_.ChangeReader().ReadStream("", stream) == IFSelect_RetDone;
    if (!is_parsed) refuse("it is damaged, and is no STEP file any more");
    session_ = reader_.Reader().WS();
    require_whole_text();
    require_one_file();
    XCAFDoc_DocumentTool::SetLengthUnit(document_, 1, UnitsMethods_LengthUnit_Millimeter);
    reader_.SetGDTMode(false);
    reader_.SetViewMode(false);
    reader_.SetPropsMode(false);
    reader_.Transfer(document_);
    find_face_names();
  }

  StepFile read() {
    for (XCAFPrs_DocumentExplorer parts(document_, XCAFPrs_DocumentExplorerFlags_OnlyLeafNodes); parts.More();
         parts.Next())
      add_part(parts.Current());
    if (face_count_ == 0) refuse("it has no surface: there is no face of a solid or of a shell in it");
    TColStd_SequenceOfAsciiString lengths;
    TColStd_SequenceOfAsciiString angles;
    reader_.ChangeReader().FileUnits(lengths, angles, angles);
    if (!lengths.IsEmpty()) file_.unit = in_lower_case(lengths.First());
    return std::move(file_);
  }

 private:
  int label_of(const Handle(Standard_Transient) & entity) const {
    return reader_.Reader().StepModel()->IdentLabel(entity);
  }

  /// The parser passes over a line that it cannot read, and notes that for the whole model.
  void require_whole_text() const {
    const Handle(Interface_Check)& check = session_->Model()->GlobalCheck();
    if (check->HasFailed()) refuse("it is damaged: {}", check->CFail(1));
  }

  /// OpenCASCADE would read them from wherever the file says.
  void require_one_file() const {
    STEPConstruct_ExternRefs references(session_);
    references.LoadExternRefs();
    for (int i = 1; i <= references.NbExternRefs(); ++i) {
      const char* name = references.FileName(i);
      if (name != nullptr && !references.ProdDef(i).IsNull())
        refuse("its parts lie in other files, such as \"{}\"; export the assembly as one file", name);
    }
  }

  /// An entity that cannot be read, among those that `entity` is made of.
  void require_whole(const Handle(Standard_Transient) & entity, std::vector<bool>& is_seen) const {
    const Handle(Interface_InterfaceModel)& model = session_->Model();
    const int number = model->Number(entity);
    if (is_seen[number]) return;
    is_seen[number] = true;
    if (const Handle(Interface_Check)& check = model->Check(number, true); check->HasFailed())
      refuse("#{} is damaged: {}", label_of(entity), check->CFail(1));
    for (Interface_EntityIterator parts = session_->Graph().Shareds(entity); parts.More(); parts.Next())
      require_whole(parts.Value(), is_seen);
  }

  /// Throws for a face of a shell that has been lost.
  void find_face_names() {
    const Handle(Interface_InterfaceModel)& model = session_->Model();
    const Handle(Transfer_TransientProcess)& process = session_->TransferReader()->TransientProcess();
    std::vector<bool> is_seen(model->NbEntities() + 1, false);
    for (int i = 1; i <= model->NbEntities(); ++i) {
      const auto face = Handle(StepShape_FaceSurface)::DownCast(model->Value(i));
      if (face.IsNull() || process.IsNull() || process->MapIndex(face) == 0) continue;
      require_whole(face, is_seen);
      const TopoDS_Shape built = TransferBRep::ShapeResult(process, face);
      if (built.IsNull()) refuse("#{}: this face cannot be built of its surface and its edges", label_of(face));
      const std::string name = face->Name().IsNull() ? "" : face->Name()->ToCString();
      for (const TopoDS_Shape& part : parts_of(built, TopAbs_FACE))
        names_[part.TShape().get()] = in_lower_case(name.c_str()) == "none" ? "" : name;
    }
  }

  /// Some programs give each face the name of its body. That is none of its own.
  Body named_faces(const TopoDS_Shape& shape, const Patch& of_part, const FaceMap<std::vector<double>>& colours) {
    Body body;
    for (const TopoDS_Shape& face : parts_of(shape, TopAbs_FACE)) {
      Patch& patch = body.emplace_back(NamedFace{TopoDS::Face(face), of_part}).patch;
      patch.group = names_[face.TShape().get()];
      if (colours.contains(face.TShape().get())) patch.colour = colours.at(face.TShape().get());
    }
    const auto is_as_first = [&](const NamedFace& named) { return named.patch.group == body.front().patch.group; };
    const bool are_alike = body.size() > 1 && std::ranges::all_of(body, is_as_first);
    for (NamedFace& named : body) {
      if (++face_count_ > max_faces) refuse("its parts have over {} faces, which is the limit", max_faces);
      if (are_alike || named.patch.group.empty()) named.patch.group = fmt::format("face_{}", face_count_);
    }
    return body;
  }

  void add_part(const XCAFPrs_DocumentNode& node) {
    const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(node.RefLabel).Moved(node.Location);
    if (TopExp_Explorer(shape, TopAbs_EDGE, TopAbs_FACE).More()) file_.unread = {"the curves that bound no face"};
    if (!TopExp_Explorer(shape, TopAbs_FACE).More()) return;
    const std::string name = name_of(node.RefLabel);
    const Patch of_part{.object = objects_.unused(name.empty() ? "part" : name), .colour = colour_of(node.Style)};
    const FaceMap<std::vector<double>> colours = colours_in(node.RefLabel);
    const auto add_sheet = [&](const TopoDS_Shape& sheet) {
      std::ranges::copy(named_faces(sheet, of_part, colours), std::back_inserter(file_.sheets));
    };
    for (const TopoDS_Shape& shell : parts_of(shape, TopAbs_SHELL)) {
      if (BRep_Tool::IsClosed(shell)) {
        file_.solids.push_back(named_faces(shell, of_part, colours));
      } else {
        add_sheet(shell);
      }
    }
    for (TopExp_Explorer face(shape, TopAbs_FACE, TopAbs_SHELL); face.More(); face.Next()) add_sheet(face.Current());
  }

  static constexpr int max_faces = 1'000'000;

  STEPCAFControl_Reader reader_;
  Handle(XSControl_WorkSession) session_;
  Handle(TDocStd_Document) document_ = new TDocStd_Document("BinXCAF");
  FaceMap<std::string> names_;
  Names objects_;
  int face_count_ = 0;
  StepFile file_;
};

}  // namespace

StepFile read_step(const std::string& text) { return StepReader(text).read(); }

}  // namespace subfield::cad
