#include "subfield/formats/field/field_degree.h"

#include <sstream>

#include "subfield/formats/io/gzip.h"
#include "subfield/formats/record.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

std::size_t degree_in_header(const Path& path) {
  if (format_of(path) == ".h5") {
    const Record record = read_record(path, {.scalars_only = true});
    const auto vectors = record.datasets.find("/field/vectors");
    return vectors != record.datasets.end() && vectors->second.shape.size() == 3 ? vectors->second.shape[1] : 0;
  }
  std::istringstream header(read_start(path, 100));
  std::size_t first = 0;
  std::size_t second = 0;
  header >> first >> second;
  return format_of(path) == ".rosy" ? second : first;
}

}  // namespace

int foresee_degree(const Path& path) {
  constexpr int usual = 4;
  try {
    const std::size_t n = degree_in_header(path);
    return n >= 1 && n <= max_degree ? static_cast<int>(n) : usual;
  } catch (const InputError&) {
    return usual;  // Reading it will tell why.
  }
}

}  // namespace subfield
