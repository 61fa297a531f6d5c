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

add_executable(parameterize ../../examples/parameterize.cpp)
target_link_libraries(parameterize PRIVATE subfield::subfield)
