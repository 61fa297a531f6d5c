#include "subfield/formats/record.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/number_type.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

bool is_within(const std::string& path, const std::string& group) {
  return path == group || path.starts_with(group + "/");
}

Dataset converted(const Dataset& dataset, NumberType type, const std::string& path) {
  Dataset result = make_table(type, dataset.size(), 1, [&](std::size_t i, std::size_t) { return dataset.number(i); });
  for (std::size_t i = 0; i < dataset.size() && !is_real(type); ++i) {
    if (const double value = dataset.number(i); result.number(i) != value)
      throw InputError(fmt::format("{} holds {}, where a whole number in range belongs", path, value));
  }
  return {type, dataset.shape, result.bytes, dataset.description};
}

}  // namespace

std::size_t Dataset::size() const {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>());
}

std::size_t Dataset::number_bytes() const { return size_of(type); }

double Dataset::number(std::size_t i) const { return load_number(type, bytes.data() + i * size_of(type)); }

Dataset Dataset::slice(std::size_t i) const {
  const std::size_t length = bytes.size() / shape.at(0);
  return {type,
          {shape.begin() + 1, shape.end()},
          {bytes.owner(), std::span(bytes).subspan(i * length, length)},
          description};
}

bool Record::has(const std::string& path) const {
  const auto below = datasets.lower_bound(path + "/");
  return datasets.contains(path) || (below != datasets.end() && is_within(below->first, path));
}

Dataset Record::require(const std::string& path, Dataset::Type type, const Shape& shape) const {
  const auto found = datasets.find(path);
  if (found == datasets.end()) throw InputError(fmt::format("there is no {}", path));
  const Dataset& dataset = found->second;
  const auto fits = [](std::size_t wanted, std::size_t extent) { return wanted == any || wanted == extent; };
  if (!std::equal(shape.begin(), shape.end(), dataset.shape.begin(), dataset.shape.end(), fits)) {
    std::vector<std::string> extents;
    for (const std::size_t extent : shape) extents.push_back(extent == any ? "any" : std::to_string(extent));
    throw InputError(fmt::format("{} has the shape ({}), which does not fit the rest: it must be ({})", path,
                                 fmt::join(dataset.shape, ", "), fmt::join(extents, ", ")));
  }
  if (dataset.bytes.size() != dataset.size() * dataset.number_bytes())
    throw InputError(fmt::format("the numbers of {} were not read", path));
  return dataset.type == type ? dataset : converted(dataset, type, path);
}

void Record::copy(const Record& other, const std::string& path) {
  for (const auto& [name, dataset] : other.datasets) {
    if (is_within(name, path)) datasets[name] = dataset;
  }
  for (const auto& [name, group] : other.attributes) {
    if (is_within(name, path)) attributes[name] = group;
  }
}

void Record::copy_below(const Record& other, const std::string& from, const std::string& to) {
  const auto copy_items = [&](const auto& items, auto& copies) {
    for (const auto& [path, item] : items) {
      if (path != "/" && path.starts_with(from + "/")) copies[to + path.substr(from.size())] = item;
    }
  };
  copy_items(other.datasets, datasets);
  copy_items(other.attributes, attributes);
}

void Record::erase(const std::string& path) {
  const auto is_erased = [&](const auto& item) { return is_within(item.first, path); };
  std::erase_if(datasets, is_erased);
  std::erase_if(attributes, is_erased);
}

std::optional<std::string> Record::group_text(const std::string& group, const std::string& name) const {
  const auto found = attributes.find(group);
  if (found == attributes.end() || !found->second.contains(name)) return std::nullopt;
  const auto* value = std::get_if<std::string>(&found->second.at(name));
  return value != nullptr ? std::optional(*value) : std::nullopt;
}

void Record::set_metric(const std::string& name, double value, std::string description) {
  datasets["/metrics/" + name] =
      Dataset::of<double>(SharedArray<double>(std::vector{value}), {}, std::move(description));
}

void Record::set_count(const std::string& name, std::int64_t value, std::string description) {
  datasets["/metrics/" + name] =
      Dataset::of<std::int64_t>(SharedArray<std::int64_t>(std::vector{value}), {}, std::move(description));
}

std::optional<double> Record::metric(const std::string& name) const {
  const std::vector<double> values = series("/metrics/" + name);
  return values.size() == 1 ? std::optional(values[0]) : std::nullopt;
}

std::map<std::string, Dataset> Record::metrics() const {
  constexpr std::string_view prefix = "/metrics/";
  std::map<std::string, Dataset> found;
  for (const auto& [path, dataset] : datasets) {
    if (path.starts_with(prefix) && dataset.shape.empty()) found[path.substr(prefix.size())] = dataset;
  }
  return found;
}

void Record::set_series(const std::string& path, std::vector<double> values, std::string description) {
  const std::size_t count = values.size();
  datasets[path] = Dataset::of<double>(SharedArray<double>(std::move(values)), {count}, std::move(description));
}

std::vector<double> Record::series(const std::string& path) const {
  const auto found = datasets.find(path);
  if (found == datasets.end()) return {};
  std::vector<double> values(found->second.bytes.size() / found->second.number_bytes());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = found->second.number(i);
  return values;
}

std::string format_metric(const Dataset& metric) {
  return metric.type == Dataset::Type::float64 ? fmt::format("{:.4g}", metric.number(0))
                                               : fmt::format("{:.0f}", metric.number(0));
}

}  // namespace subfield
