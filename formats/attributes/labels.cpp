#include "subfield/formats/attributes/labels.h"

#include <algorithm>

#include "subfield/formats/io/text.h"

namespace subfield {

std::string label_text(std::string_view name) {
  std::string text = utf8_or_latin1(name);
  std::replace_if(text.begin(), text.end(), is_control, ' ');
  return std::string(trimmed(text));
}

void LabelRuns::start(int first_face, std::string_view name) {
  const std::string text = label_text(name);
  if (!text.empty() && numbers_.try_emplace(text, static_cast<int>(names_.size())).second) names_.push_back(text);
  if (!runs_.empty() && runs_.back().first == first_face) runs_.pop_back();
  runs_.emplace_back(first_face, text.empty() ? -1 : numbers_.at(text));
}

void LabelRuns::add_to(MeshAttributes& attributes, const std::string& kind, int face_count) const {
  if (std::none_of(runs_.begin(), runs_.end(),
                   [&](const auto& run) { return run.first < face_count && run.second >= 0; }))
    return;
  std::vector<int> numbers(face_count, -1);
  for (std::size_t i = 0; i < runs_.size(); ++i) {
    const int end = i + 1 < runs_.size() ? runs_[i + 1].first : face_count;
    std::fill(numbers.begin() + runs_[i].first, numbers.begin() + end, runs_[i].second);
  }
  attributes.tables[{Domain::face, kind}] =
      Dataset::of<int, int>(std::move(numbers), {static_cast<std::size_t>(face_count)}, "");
  attributes.labels[kind] = names_;
}

FaceLabels::FaceLabels(const MeshAttributes& attributes, const std::string& kind) : kind_(kind) {
  const Dataset* found = attributes.find(Domain::face, kind);
  if (found == nullptr || is_real(found->type)) return;
  const auto label = [&](std::size_t face, std::size_t) { return entry(*found, face); };
  numbers_ = (found->type == NumberType::int32 ? *found : make_table(NumberType::int32, row_count(*found), 1, label))
                 .as<int>();
  if (attributes.labels.contains(kind)) names_ = attributes.labels.at(kind);
}

FaceLabels take_labels(MeshAttributes& attributes, const std::string& kind) {
  FaceLabels labels(attributes, kind);
  if (!labels.empty()) attributes.take(Domain::face, kind);
  return labels;
}

std::string FaceLabels::name(int number) const {
  if (number < 0) return "";
  return number < std::ssize(names_) ? label_text(names_[number]) : kind_ + "_" + std::to_string(number);
}

}  // namespace subfield
