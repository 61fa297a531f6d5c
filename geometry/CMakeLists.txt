# Header-only here: CGAL runs without GMP, on Boost's multiprecision numbers.
find_path(SUBFIELD_CGAL_INCLUDE_DIR CGAL/Surface_mesh.h REQUIRED)
find_path(SUBFIELD_SPECTRA_INCLUDE_DIR Spectra/SymEigsSolver.h REQUIRED)

# Embree is loaded when it is needed, by the name that its library has for the dynamic linker.
find_path(SUBFIELD_EMBREE_INCLUDE_DIR embree3/rtcore.h REQUIRED)

subfield_layer(geometry)
subfield_share_unit(mesh . runtime mesh repair)
subfield_share_unit(fields fields cones rosy parameterization)
subfield_share_unit(subdivision subdivision cages)
subfield_share_unit(quads quantization quads)
subfield_share_unit(remeshing remeshing cleaning symmetry)
subfield_share_unit(calculus calculus applications streamlines)
subfield_share_unit(atlas atlas transfer conforming)
subfield_share_unit(prolongation prolongation unwrapping)
target_include_directories(subfield_geometry SYSTEM PRIVATE ${SUBFIELD_CGAL_INCLUDE_DIR} ${SUBFIELD_SPECTRA_INCLUDE_DIR}
  ${SUBFIELD_EMBREE_INCLUDE_DIR})
target_compile_definitions(subfield_geometry PRIVATE CGAL_DISABLE_GMP SUBFIELD_EMBREE_LIBRARY="libembree3.so.3")
target_link_libraries(subfield_geometry PUBLIC Eigen3::Eigen PRIVATE TBB::tbb fmt::fmt subfield::cholmod ${CMAKE_DL_LIBS})

# CGAL's interval arithmetic changes the rounding mode. Its own checks stay on in every type of build.
set_source_files_properties(repair/repair_cgal.cpp PROPERTIES COMPILE_OPTIONS "-O2;-frounding-math"
  COMPILE_DEFINITIONS CGAL_DEBUG)
