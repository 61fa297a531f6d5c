#include "subfield/formats/parts.h"

#include <algorithm>
#include <array>
#include <string_view>

namespace subfield {
namespace {

/// In the order of `Part`.
constexpr auto part_names =
    std::to_array<std::pair<const char*, const char*>>({{"/mesh", "the mesh"},
                                                        {"/mesh/creases", "the creases"},
                                                        {"/mesh/corners", "the corners"},
                                                        {"/mesh/unwrapped", "the mark of `unwrap`"},
                                                        {"/mesh/catmull_clark_levels", "the levels of Catmull-Clark"},
                                                        {"/source", "the file's numbers"},
                                                        {"/input", "the imported mesh"},
                                                        {"/polygons", "the polygons"},
                                                        {"/attributes", "the attributes"},
                                                        {"/materials", "the materials"},
                                                        {"/asset", "the asset"},
                                                        {"/cad", "the exact surfaces"},
                                                        {"/field", "the field"},
                                                        {"/field/vectors", "the field's vectors"},
                                                        {"/field/matching", "the matching"},
                                                        {"/field/singularities", "the singularities"},
                                                        {"/grid", "the grid"},
                                                        {"/parameterization", "the UV parameterization"},
                                                        {"/atlas", "the atlas"},
                                                        {"/quads", "the quads"},
                                                        {"/quads/uv", "the quads' UVs"},
                                                        {"/streamlines", "the streamlines"},
                                                        {"/decimation", "the collapses"},
                                                        {"/operators", "the operators"},
                                                        {"/operands", "what the operators act on"},
                                                        {"/hodge", "the Hodge parts"},
                                                        {"/spectrum", "the spectrum"},
                                                        {"/advection", "the advected values"},
                                                        {"/emd", "the densities"},
                                                        {"/convergence", "the convergence errors"}});
static_assert(part_names.size() == static_cast<std::size_t>(Part::convergence) + 1);

}  // namespace

const char* path_of(Part part) { return part_names.at(static_cast<std::size_t>(part)).first; }

const char* words_for(Part part) { return part_names.at(static_cast<std::size_t>(part)).second; }

bool lies_in(Part part, Part whole) { return std::string_view(path_of(part)).starts_with(path_of(whole)); }

bool is_in_our_groups(std::string_view path) {
  constexpr std::array groups{"advection",
                              "asset",
                              "atlas",
                              "attributes",
                              "cad",
                              "convergence",
                              "decimation",
                              "emd",
                              "field",
                              "grid",
                              "history",
                              "hodge",
                              "input",
                              "materials",
                              "mesh",
                              "metrics",
                              "operands",
                              "operators",
                              "parameterization",
                              "polygons",
                              "quads",
                              "source",
                              "spectrum",
                              "streamlines"};
  return std::find(groups.begin(), groups.end(), path.substr(1, path.find('/', 1) - 1)) != groups.end();
}

}  // namespace subfield
