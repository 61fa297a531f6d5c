#pragma once

namespace subfield {

/// From now on, `operator new` takes blocks of several megabytes from `map_huge_pages`. So the arrays of the standard
/// library and of CGAL share their pages with our own.
void map_large_blocks();

}  // namespace subfield
