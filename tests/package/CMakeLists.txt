# Another project that uses the library: from a git URL if one is given, and else as installed.
cmake_minimum_required(VERSION 3.25)
project(consumer CXX)

if(SUBFIELD_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(subfield GIT_REPOSITORY ${SUBFIELD_GIT_URL} GIT_TAG ${SUBFIELD_GIT_TAG}
    SOURCE_DIR ${SUBFIELD_CLONE} BINARY_DIR ${SUBFIELD_CLONE}/build PATCH_COMMAND mkdir -p build)
  # Seen from there, its paths are those of the checkout's own build, so the compiler cache has the objects.
  block()
    set(CMAKE_CXX_COMPILER_LAUNCHER env --chdir=${SUBFIELD_CLONE}/build CCACHE_BASEDIR=${SUBFIELD_CLONE} ccache)
    FetchContent_MakeAvailable(subfield)
  endblock()
  if(TARGET geometry_tests)
    message(FATAL_ERROR "a project that fetches subfield must not get its tests")
  endif()
else()
  find_package(subfield 1.0 REQUIRED)
endif()

# One program has all four jobs. The project's own build compiles the other examples.
add_executable(jobs ../../examples/jobs.cpp)
target_link_libraries(jobs PRIVATE subfield::subfield)

# CGAL is header-only, and Debian has it on the compiler's own path.
add_executable(cgal_program cgal_program.cpp)
target_link_libraries(cgal_program PRIVATE subfield::subfield)
target_compile_definitions(cgal_program PRIVATE CGAL_DISABLE_GMP)
