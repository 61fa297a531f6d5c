# The warnings and floating-point rules of every target of ours.
function(subfield_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # Eigen would handle a 3-vector as a pair and a single, which stalls on every cross product.
  target_compile_definitions(${target} PRIVATE EIGEN_UNALIGNED_VECTORIZE=0)
  # No contraction into fused multiply-adds, so that results do not depend on the instruction set.
  # Nothing reads errno or the floating-point flags, which lets more branches become selections.
  # GCC 12's -Wrestrict misfires inside std::string (GCC bug 105329).
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno -fno-trapping-math
    $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range -Wno-restrict> $<$<BOOL:${SUBFIELD_WERROR}>:-Werror>)
endfunction()

# Most of a source's compile time goes to the headers and templates of Eigen, fmt and the standard library. So the
# sources of each folder are compiled as one unit, which pays for those once. The CGAL files stay apart: they are slow,
# have flags of their own, and seldom change.
function(subfield_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SUBFIELD_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources EXCLUDE REGEX "_cgal\\.cpp$")
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Makes one unit of several of the current layer's folders, which are too small to be worth a unit each.
function(subfield_share_unit name)
  list(TRANSFORM ARGN APPEND "/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB sources ${patterns})
  list(FILTER sources EXCLUDE REGEX "_cgal\\.cpp$")
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
endfunction()

# A library of the sources in the current folder and in its folders, whose headers are included as subfield/<layer>/...
# Each layer has an include root of its own, so an include of a layer that is not linked fails to compile.
function(subfield_layer layer)
  set(root ${PROJECT_BINARY_DIR}/include/${layer})
  file(MAKE_DIRECTORY ${root}/subfield)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/subfield/${layer} SYMBOLIC)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp */*.cpp)
  add_library(subfield_${layer} STATIC ${sources})
  add_library(subfield::${layer} ALIAS subfield_${layer})
  set_target_properties(subfield_${layer} PROPERTIES EXPORT_NAME ${layer} POSITION_INDEPENDENT_CODE ON)
  target_include_directories(subfield_${layer} PUBLIC $<BUILD_INTERFACE:${root}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_options(subfield_${layer} PRIVATE -fno-semantic-interposition)
  subfield_compile_options(subfield_${layer})
  subfield_compile_by_folder(subfield_${layer})
endfunction()
