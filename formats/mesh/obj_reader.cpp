#include <algorithm>
#include <charconv>
#include <fstream>

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/obj_plain_runs.h"
#include "subfield/formats/mesh/parsing.h"
#include "subfield/formats/mesh/polypaint.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

/// The files of an `mtllib` statement: one whose name may have spaces, or else several.
std::vector<Path> find_libraries(std::string_view names, SideFiles& side_files) {
  if (names.size() > 2 && names.starts_with('"') && names.ends_with('"')) names = names.substr(1, names.size() - 2);
  std::vector<std::string_view> words = split(names, ' ');
  std::erase(words, "");
  const auto is_library = [](std::string_view word) { return extension_of(word) == ".mtl"; };
  if (!std::all_of(words.begin(), words.end(), is_library)) words = {names};
  std::vector<Path> paths;
  for (const std::string_view word : words) {
    if (const auto path = side_files.find(std::string(word), SideFiles::Kind::library)) paths.push_back(*path);
  }
  return paths;
}

/// Calls `use(materials, path)` once for each library that the statements name.
template <class Use>
void for_each_library(const Mentions& statements, SideFiles& side_files, const Use& use) {
  std::set<Path> done;
  for (const std::string& names : statements.items()) {
    for (const Path& path : find_libraries(names, side_files)) {
      if (!done.insert(path).second) continue;
      use(parse_mtl(decode_text(path.string(), read_input(path))), path);
    }
  }
}

/// Whether the keyword may start in this piece of a file, in any case and encoding. Most large files are only numbers,
/// and the search passes over those at the speed of memory.
bool may_hold_mtllib(std::string_view piece) {
  for (const char first : {'m', 'M'}) {
    for (std::size_t i = piece.find(first); i != std::string_view::npos; i = piece.find(first, i + 1)) {
      if (i + 1 == piece.size() || piece[i + 1] == 't' || piece[i + 1] == 'T' || piece[i + 1] == '\0') return true;
    }
  }
  return false;
}

/// The rows of `vt` or of `vn`, and the corners that refer to them.
class IndexedValues {
 public:
  explicit IndexedValues(std::size_t least_width) : least_width_(least_width) {}

  void read_row(Scanner& scanner) {
    std::array<double, 3> numbers{};
    for (std::size_t i = 0; i < numbers.size() && scanner.has_word(); ++i) numbers[i] = scanner.number_or_nan();
    while (scanner.has_word()) scanner.word();
    // Many exporters give every UV a third number, which is 0.
    rows_.set(count_++, std::span(numbers).first(numbers[2] != 0 ? 3 : least_width_));
  }

  /// `index` is a part of a corner such as 7/3/2.
  void refer(std::size_t corner, std::string_view index) {
    if (index.empty()) return;
    int number = 0;
    const bool is_whole = std::from_chars(index.begin(), index.end(), number).ptr == index.end();
    row_of_corner_.resize(corner, absent);
    const std::int64_t row = number < 0 ? static_cast<std::int64_t>(count_) + number : std::int64_t{number} - 1;
    // Some exporters write 0 for none.
    row_of_corner_.push_back(is_whole && number == 0 ? absent
                             : is_whole && row >= 0  ? static_cast<int>(row)
                                                     : INT32_MAX);
  }

  void add_to(ParsedMesh& mesh, const std::string& name, std::string_view keyword) {
    std::size_t dangling = 0;
    for (int& row : row_of_corner_) {
      if (row < static_cast<std::int64_t>(count_)) continue;
      row = absent;
      ++dangling;
    }
    if (dangling > 0)
      mesh.warnings.push_back(
          fmt::format("{} corners refer to a {} that the file lacks, and have none", dangling, keyword));
    if (std::any_of(row_of_corner_.begin(), row_of_corner_.end(), [](int row) { return row != absent; })) {
      row_of_corner_.resize(mesh.soup.corners.size(), absent);
      mesh.attributes.add(Domain::corner, name, gather_rows(rows_.table(count_), row_of_corner_));
    } else if (count_ == mesh.soup.vertices.size() && count_ > 0) {
      mesh.attributes.add(Domain::vertex, name, rows_.table(count_));  // As scanners' software writes normals.
    } else if (count_ > 0) {
      mesh.unread.add(fmt::format("the {} lines, which no face uses", keyword));
    }
  }

 private:
  static constexpr int absent = -1;

  std::size_t least_width_;
  std::size_t count_ = 0;
  SparseRows rows_{0};
  Buffer<int> row_of_corner_;
};

class ObjParser {
 public:
  ObjParser(const std::string& name, std::string_view text) : name_(name), text_(text), scanner_(name, text) {
    // Generous guesses: room that is never touched costs nothing, and growing would copy.
    soup_.vertices.reserve(text.size() / 64);
    soup_.corners.reserve(text.size() / 8);
    soup_.first.reserve(text.size() / 24);
  }

  ParsedMesh parse(SideFiles& side_files) {
    read_lines();
    if (highest_ > std::ssize(soup_.vertices)) {
      throw InputError(fmt::format("{}:{}: face uses vertex {}, but the file has {}", name_, highest_line_, highest_,
                                   soup_.vertices.size()));
    }
    non_finite_.require_unused(soup_, name_ + ":");
    add_attributes();
    for_each_library(libraries_, side_files, [&](std::vector<Material> materials, const Path& library) {
      add_materials(mesh_.attributes, std::move(materials), side_files, library);
    });
    return std::move(mesh_);
  }

 private:
  /// What the scanner passes over may be ZBrush's colours, which are comments.
  bool next_line() {
    const char* before = scanner_.position();
    const bool has_line = scanner_.next_line();
    polypaint_.read_comments({before, scanner_.position()});
    return has_line;
  }

  void read_lines() {
    std::vector<PlainRun> runs = read_plain_runs(text_);
    for (auto run = runs.begin(); next_line();) {
      // A run is void if it starts in a statement that a backslash has continued.
      while (run != runs.end() && run->text.data() < scanner_.position()) ++run;
      if (run != runs.end() && run->text.data() == scanner_.position()) {
        take_run(std::exchange(*run++, {}));
      } else {
        read_statement(scanner_.word());
      }
    }
  }

  void take_run(const PlainRun& run) {
    if (run.highest > highest_) {
      highest_ = run.highest;
      highest_line_ = scanner_.line() + run.lines_before_highest;
    }
    soup_.vertices.insert(soup_.vertices.end(), run.vertices.begin(), run.vertices.end());
    soup_.corners.insert(soup_.corners.end(), run.corners.begin(), run.corners.end());
    while (soup_.first.back() < std::ssize(soup_.corners)) soup_.first.push_back(soup_.first.back() + 3);
    scanner_.pass(run.text.size(), run.lines - 1);
  }

  void read_statement(std::string_view keyword) {
    const auto is = [&](std::string_view known) { return same_word(keyword, known); };
    if (is("v")) return read_vertex();
    if (is("f") || is("fo")) return read_face();
    if (is("vt")) return uvs_.read_row(scanner_);
    if (is("vn")) return normals_.read_row(scanner_);
    if (is("usemtl")) return materials_.start(soup_.polygon_count(), scanner_.name());
    if (is("o")) return objects_.start(soup_.polygon_count(), scanner_.name());
    if (is("g")) return start_run(groups_, {"default"});
    if (is("s")) return start_run(smoothing_groups_, {"off", "0"});
    if (is("mtllib")) return libraries_.add(std::string(scanner_.name()));
    skip_statement(keyword);
  }

  void start_run(LabelRuns& runs, std::initializer_list<std::string_view> words_for_none) {
    const std::string_view name = scanner_.name();
    const bool is_none =
        std::ranges::any_of(words_for_none, [&](std::string_view word) { return same_word(name, word); });
    runs.start(soup_.polygon_count(), is_none ? "" : name);
  }

  /// Three more numbers are a colour, and four one with alpha. One alone is a weight.
  void read_vertex() {
    const std::size_t v = soup_.vertices.size();
    Vec3& point = soup_.vertices.emplace_back();
    for (double& coordinate : point) coordinate = scanner_.any_number("a coordinate");
    non_finite_.check(point, v, scanner_.line());
    more_.clear();
    while (scanner_.has_word()) more_.push_back(scanner_.any_number("a weight or a colour"));
    if (more_.size() == 3 || more_.size() == 4) {
      colors_.set(v, more_);
    } else if (!more_.empty() && more_ != std::vector{1.0}) {
      mesh_.unread.add(more_.size() == 1 ? "the weights of vertices" : "the further numbers of vertices");
    }
  }

  /// A corner is 7, 7/3, 7//2 or 7/3/2, and negative numbers count back. Returns its vertex.
  std::int64_t read_corner() {
    std::int64_t index = scanner_.quick_index();
    std::string_view rest = index > 0 ? scanner_.rest_of_word() : scanner_.word();
    if (index == 0) {
      const std::string_view vertex = rest.substr(0, rest.find('/', 1));
      index = scanner_.parse_integer(vertex, "a vertex number", -INT32_MAX, INT32_MAX);
      if (index == 0) scanner_.fail("face uses vertex 0, but OBJ counts from 1");
      rest.remove_prefix(vertex.size());
    }
    if (rest.empty()) return index;
    const std::size_t second_slash = std::min(rest.size(), rest.find('/', 1));
    uvs_.refer(soup_.corners.size(), rest.substr(1, second_slash - 1));
    normals_.refer(soup_.corners.size(), rest.substr(std::min(rest.size(), second_slash + 1)));
    return index;
  }

  void read_face() {
    const std::int64_t count = std::ssize(soup_.vertices);
    while (scanner_.has_word()) {
      const std::int64_t index = read_corner();
      if (index < -count) scanner_.fail(fmt::format("face uses vertex {}, but only {} come before it", index, count));
      if (index > highest_) std::tie(highest_, highest_line_) = std::pair(index, scanner_.line());
      soup_.corners.push_back(static_cast<int>(index < 0 ? count + index : index - 1));
    }
    if (const auto size = std::ssize(soup_.corners) - soup_.first.back(); size < 3)
      scanner_.fail(fmt::format("a face needs at least 3 vertices, but this one has {}; is the file truncated?", size));
    soup_.close_polygon();
  }

  /// Passes over a statement that holds no surface.
  void skip_statement(std::string_view keyword) {
    const auto is_letter = [](char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_'; };
    if (same_word(keyword, "surf")) scanner_.fail("free-form surfaces are not read; export the model as polygons");
    if (!std::all_of(keyword.begin(), keyword.end(), is_letter) && !same_word(keyword, "curv2"))
      scanner_.reject(keyword, "an OBJ statement such as v or f");
    mesh_.unread.add(same_word(keyword, "l")   ? "the lines (l)"
                     : same_word(keyword, "p") ? "the points (p)"
                                               : fmt::format("the statement {}", keyword.substr(0, 40)));
    // A name may end in a backslash, so only lists of numbers are followed onto their next line.
    for (const char* listing : {"vp", "l", "p", "curv", "curv2", "parm"}) {
      while (same_word(keyword, listing) && scanner_.has_word()) scanner_.word();
    }
  }

  void add_attributes() {
    uvs_.add_to(mesh_, "uv", "vt");
    normals_.add_to(mesh_, "normal", "vn");
    if (!colors_.empty()) mesh_.attributes.add(Domain::vertex, "color", colors_.table(soup_.vertices.size()));
    polypaint_.add_to(mesh_);
    materials_.add_to(mesh_.attributes, "material", soup_.polygon_count());
    groups_.add_to(mesh_.attributes, "group", soup_.polygon_count());
    objects_.add_to(mesh_.attributes, "object", soup_.polygon_count());
    smoothing_groups_.add_to(mesh_.attributes, "smoothing_group", soup_.polygon_count());
  }

  const std::string& name_;
  std::string_view text_;
  Scanner scanner_;
  ParsedMesh mesh_;
  PolygonSoup& soup_ = mesh_.soup;
  /// A face may come before its vertices, so only the highest number is checked, at the end.
  std::int64_t highest_ = 0;
  std::int64_t highest_line_ = 0;
  NonFiniteVertices non_finite_;
  std::vector<double> more_;
  SparseRows colors_{1};
  Polypaint polypaint_;
  IndexedValues uvs_{2};
  IndexedValues normals_{3};
  LabelRuns materials_;
  LabelRuns groups_;
  LabelRuns objects_;
  LabelRuns smoothing_groups_;
  Mentions libraries_;
};

}  // namespace

ParsedMesh parse_obj(const std::string& name, std::string bytes, SideFiles& side_files) {
  return ObjParser(name, decode_text(name, std::move(bytes))).parse(side_files);
}

bool obj_may_name_files(const Path& path) {
  constexpr std::size_t piece_size = 1 << 17;
  require_readable(path);
  std::ifstream file(path, std::ios::binary);
  std::string buffer(piece_size, '\0');
  while (file.read(buffer.data(), piece_size).gcount() > 0) {
    if (may_hold_mtllib(std::string_view(buffer).substr(0, file.gcount()))) return true;
  }
  return file.bad();
}

void find_obj_side_files(const std::string& name, std::string bytes, SideFiles& side_files) {
  const std::string text = decode_text(name, std::move(bytes));
  if (is_gzipped(name) && !may_hold_mtllib(text)) return;  // Any other has been searched already.
  Mentions libraries;
  for (Scanner scanner(name, text); scanner.next_line();) {
    if (same_word(scanner.word(), "mtllib")) libraries.add(std::string(scanner.name()));
  }
  for_each_library(libraries, side_files, [&](const std::vector<Material>& materials, const Path& library) {
    for (const Material& material : materials) {
      for (const MaterialStatement& statement : material.statements) {
        if (statement.names_texture()) side_files.find(statement.value, SideFiles::Kind::texture, library);
      }
    }
  });
}

}  // namespace subfield
