# Another project that uses the library: from a git URL if one is given, and else as installed.
cmake_minimum_required(VERSION 3.25)
project(consumer CXX)

if(SUBFIELD_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(subfield GIT_REPOSITORY ${SUBFIELD_GIT_URL} GIT_TAG ${SUBFIELD_GIT_TAG})
  FetchContent_MakeAvailable(subfield)
  if(TARGET geometry_tests)
    message(FATAL_ERROR "a project that fetches subfield must not get its tests")
  endif()
else()
  find_package(subfield 1.0 REQUIRED)
endif()

foreach(job parameterize unwrap quads)
  add_executable(${job} ../../examples/${job}.cpp)
  target_link_libraries(${job} PRIVATE subfield::subfield)
endforeach()

# CGAL is header-only, and Debian has it on the compiler's own path.
add_executable(cgal_program cgal_program.cpp)
target_link_libraries(cgal_program PRIVATE subfield::subfield)
target_compile_definitions(cgal_program PRIVATE CGAL_DISABLE_GMP)

# Each released header is still there, and one whose content has moved still declares it when it is included alone.
add_library(released_headers OBJECT released_headers.cpp)
target_link_libraries(released_headers PRIVATE subfield::subfield)
function(expect_declared header)
  string(MAKE_C_IDENTIFIER ${header} source)
  list(TRANSFORM ARGN REPLACE ".+" "using subfield::\\0" OUTPUT_VARIABLE uses)
  # A CMake list is joined by semicolons, as statements are.
  file(CONFIGURE OUTPUT ${source}.cpp CONTENT "#include <subfield/${header}>\n${uses};\n")
  target_sources(released_headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${source}.cpp)
endfunction()
expect_declared(formats/export.h export_record write_mesh PictureOptions read_record)
expect_declared(formats/field_file.h read_field read_constraints SourceMap)
expect_declared(formats/mesh_file.h import_mesh read_mesh build_mesh)
expect_declared(formats/picture.h PictureOptions)
expect_declared(geometry/calculus/operators.h packed_halfedge unpacking_operator mean_curl_operator
  inverse_mean_curl_operator gradient_operator curl_operator)
expect_declared(geometry/fields/curl_removal.h remove_curl CurlRemovalReport)
expect_declared(geometry/fields/polycurl.h reduce_polycurl PolyCurlReport)
expect_declared(geometry/mesh/polygon_soup.h PolygonSoup SourceMap build_mesh)
