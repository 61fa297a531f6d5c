// Every include path that a release has installed. Lines are added here, and never changed.

#include <subfield/formats/content.h>
#include <subfield/formats/export.h>
#include <subfield/formats/field_file.h>
#include <subfield/formats/mesh_file.h>
#include <subfield/formats/picture.h>
#include <subfield/formats/record.h>
#include <subfield/formats/version.h>
#include <subfield/geometry/applications/advection.h>
#include <subfield/geometry/applications/basis.h>
#include <subfield/geometry/applications/design.h>
#include <subfield/geometry/applications/emd.h>
#include <subfield/geometry/array.h>
#include <subfield/geometry/calculus/convergence.h>
#include <subfield/geometry/calculus/cover.h>
#include <subfield/geometry/calculus/hodge.h>
#include <subfield/geometry/calculus/operators.h>
#include <subfield/geometry/calculus/restricted.h>
#include <subfield/geometry/calculus/spectrum.h>
#include <subfield/geometry/error.h>
#include <subfield/geometry/fields/combing.h>
#include <subfield/geometry/fields/curl.h>
#include <subfield/geometry/fields/curl_removal.h>
#include <subfield/geometry/fields/directional_field.h>
#include <subfield/geometry/fields/locks.h>
#include <subfield/geometry/fields/matching.h>
#include <subfield/geometry/fields/polycurl.h>
#include <subfield/geometry/fields/rosy.h>
#include <subfield/geometry/mesh/polygon_soup.h>
#include <subfield/geometry/mesh/triangle_mesh.h>
#include <subfield/geometry/parameterization/integrate.h>
#include <subfield/geometry/parameterization/quality.h>
#include <subfield/geometry/solvers/sparse_matrix.h>
#include <subfield/geometry/subdivision/cage.h>
#include <subfield/geometry/subdivision/matrices.h>
#include <subfield/geometry/subdivision/subdivide.h>
#include <subfield/geometry/types.h>
#include <subfield/subfield.h>

#ifdef CGAL_VERSION
#error "only a program that includes <subfield/cgal.h> may need CGAL"
#endif
