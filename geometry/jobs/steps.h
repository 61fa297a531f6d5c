#pragma once

#include <optional>
#include <string>

#include "subfield/geometry/cages/cage.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/jobs/results.h"
#include "subfield/geometry/jobs/steering.h"
#include "subfield/geometry/prolongation/prolong.h"
#include "subfield/geometry/quads/quadrangulate.h"
#include "subfield/geometry/quantization/quantize.h"
#include "subfield/geometry/remeshing/input_surface.h"
#include "subfield/geometry/subdivision/catmull_clark.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "subfield/geometry/unwrapping/field_choice.h"

/// The steps of which the jobs are made. Each wraps one call of the library: it keeps track of where its result came
/// from, and tells the observer what it chose and missed. The stage type of its name runs it alone.
namespace subfield::steps {

/// Where a job looks for feature lines, on a mesh that has no creases of its own.
enum class LineSearch { nowhere, on_cad_parts, everywhere };
Surface creases(const Surface& input, const CreaseChoice& choice, LineSearch search, const Observer& observer,
                double narrowest_side = std::numeric_limits<double>::infinity());

/// The surface as `clean` leaves it, in the place of the imported mesh.
Surface cleaned(const Surface& input, const Observer& observer);
/// That, if the user has asked for it. Otherwise the surface itself, with a note if it would gain.
Surface cleaned_if(bool is_asked, const Surface& input, const Observer& observer);

/// A copy without the faces that only rounding has given a height. The surface itself if it has none.
Surface without_slivers(const Surface& input);

/// Why a mesh would make a poor cage, as far as that shows before any work; empty if nothing does.
std::string flaw_as_cage(const TriangleMesh& mesh);

/// The distances are those of `FittedCage`.
struct Cage : Surface {
  double hausdorff = 0;
  double rms = 0;
};
Cage cage(const Surface& input, const CageOptions& options, const Observer& observer);

struct Decimated : Surface {
  Surface original;
  Decimation decimation;
};
/// Leading from a new mesh back to the user's file costs a tenth of a step. `unwrap` has no use for it, nor has a
/// component whose quads are to be joined to others.
enum class Sources { traced, left_out };
Decimated decimation(const Surface& input, std::optional<int> faces, Sources sources, const Observer& observer);

/// `surface` with a new mesh, which lies on `target`, its own.
Surface remeshed(const Surface& surface, const InputSurface& target, const TriangleMesh& mesh, Sources sources);

/// Whether a field is to have all of its hard constraints, or only the `agreeing_constraints`, as one for a map is.
enum class Hard { all, agreeing };
/// Splits the faces that leave the field no room. If the options have no `smoothing`, it is chosen for the `cells`.
SurfaceField nrosy(const Surface& input, RosyOptions options, std::optional<int> cells, const Steering& steering,
                   Hard hard, const Observer& observer);
/// If fewer are hard than were given.
void warn_of_softening(const std::vector<Constraint>& given, const std::vector<Constraint>& kept,
                       const Observer& observer);

/// For a field whose singularities were found from its vectors: it finds where it has no index, and warns of that.
SurfaceField given_field(const Surface& surface, const DirectionalField& field, const Observer& observer);

SurfaceField curl_reduction(const SurfaceField& input, const CurlRemovalOptions& options, const Observer& observer,
                            CurlRemovalReport* report = nullptr);

/// The last rung to a valid map: `plain_field`, in the place of one that curl reduction has left with flips, or of
/// none.
SurfaceField plain(const SurfaceField& input, const Observer& observer);

struct ChosenField : SurfaceField {
  CurlRemovalReport report;
  double distortion = 0;
};
ChosenField field_choice(const Decimated& input, const FieldWishes& wishes, const Observer& observer);

/// If a map has far more or fewer cells than were asked for.
void tell_of_count(double cells, int asked, const Observer& observer);
/// The options' sizes, faces to keep and progress are filled in.
SurfaceField integer_grid(const SurfaceField& input, QuantizationOptions options, const Observer& observer,
                          QuantizationReport& report);
/// The same for a grid that is the whole result, so that its count is told of.
SurfaceField quantization(const SurfaceField& input, const QuantizationOptions& options, const Observer& observer,
                          QuantizationReport* report = nullptr);

/// Makes the faces of the cage stay flat that would fold within so many levels. The field has no say in that.
SurfaceField without_folds(SurfaceField input, int levels, const Observer& observer);

Surface subdivided_mesh(const Surface& input, Scheme scheme, int levels);

SurfaceField subdivision(const SurfaceField& input, Scheme scheme, const SubdivisionOptions& options,
                         SubdivisionReport* report = nullptr);

/// The options' grid lines and progress are filled in.
SurfaceField prolongation(const SurfaceField& coarse, const Decimated& decimated, ProlongationOptions options,
                          const Observer& observer, ProlongationReport* report = nullptr);

/// Whether a map is a result of its own, whose `Usability` is measured too.
enum class MapUse { result, step };
SeamlessMap parameterization(const SurfaceField& input, MapUse use, const Observer& observer,
                             IntegrationOptions options = {});
/// Its second half, for a map that is there already. The field is combed.
SeamlessMap measured_map(const SurfaceField& input, const CornerUVs& uv, MapUse use, const Observer& observer);

/// What keeps a map from being as usable as one of its kind should be, in a line; empty if nothing does.
std::string flaws_of(const SeamlessMap& map);
/// Warns of those, and names the job that would do better.
void warn_of_flaws(const SeamlessMap& map, const Observer& observer);

/// If its texture had to be larger than usual, or its certificate does not hold.
void tell_of_atlas(const Atlas& atlas, const TextureOptions& asked, const Observer& observer);

/// Quads that were laid on `surface`, with all that is measured of them against that.
QuadResult laid_quads(const QuadMesh& quads, QuadrangulationReport report, const SeamlessMap& map,
                      const Topology& surface, const Observer& observer);
/// The same for the map's own.
QuadResult draped_quads(const SeamlessMap& map, const InputSurface& surface, const QuadrangulationOptions& options,
                        const Observer& observer);
/// The same, as they compare with the map's imported mesh, and with all warnings.
QuadResult quadrangulation(const SeamlessMap& map, const TriangleMesh& surface, const QuadrangulationOptions& options,
                           const Observer& observer);
/// For quads that are there already.
SurfaceQuads measured_quads(const QuadMesh& quads, const TriangleMesh& input, const Observer& observer);
/// The map of a surface's quads that has each of them as one cell, on their own faces.
SeamlessMap own_map(const QuadMesh& quads, const Features& features, const Surface& surface, const InputSurface& target,
                    Sources sources);
/// For quads that were compared with `surface`, which may only lie near the input.
void compare_with_input(SurfaceQuads& quads, const TriangleMesh& surface, const TriangleMesh& input,
                        std::optional<double> diagonal = {});
void warn_of_faults(const SurfaceQuads& quads, const TriangleMesh& input, const Observer& observer);

}  // namespace subfield::steps
