find_package(GTest REQUIRED)
find_library(SUBFIELD_RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
find_library(SUBFIELD_OPENSUBDIV_LIBRARY osdCPU REQUIRED)
include(GoogleTest)

function(subfield_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${test_SOURCES})
  target_link_libraries(${name} PRIVATE ${test_LIBRARIES} subfield_shapes GTest::gmock GTest::gtest_main)
  subfield_compile_options(${name})
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)  # Builds in half the time.
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endfunction()

foreach(layer geometry formats pipeline stages)
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*_test.cpp)
  subfield_test(${layer}_tests SOURCES ${sources} LIBRARIES subfield::${layer})
endforeach()
target_link_libraries(formats_tests PRIVATE subfield::report PkgConfig::subfield_io)
target_link_libraries(geometry_tests PRIVATE ${SUBFIELD_RAPIDCHECK_LIBRARY} ${SUBFIELD_OPENSUBDIV_LIBRARY})

# The code that meets users' bytes is compiled again here, under AddressSanitizer and UBSan. The libraries' objects hold
# it too, among what else is needed from them; the linker keeps the definitions that come first, which are these.
set(parsers formats/io/scanner.cpp formats/io/text.cpp formats/io/escape.cpp formats/io/gzip.cpp formats/number_type.cpp
  formats/image/*.cpp formats/attributes/*.cpp formats/field/codecs.cpp formats/field/table*.cpp formats/gltf/*.cpp formats/mesh/*.cpp
  geometry/repair/*.cpp geometry/mesh/triangle_mesh.cpp pipeline/config.cpp pipeline/dag.cpp pipeline/toml.cpp)
list(TRANSFORM parsers PREPEND ${PROJECT_SOURCE_DIR}/)
file(GLOB parsers CONFIGURE_DEPENDS ${parsers})
list(FILTER parsers EXCLUDE REGEX "_cgal\\.cpp$")
set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
subfield_test(mutation_tests SOURCES formats/mutation.cpp ${parsers} LIBRARIES subfield::stages tomlplusplus::tomlplusplus
  PkgConfig::subfield_io)
target_include_directories(mutation_tests SYSTEM PRIVATE ${SUBFIELD_FORMATS_INCLUDE_DIRS})
subfield_compile_by_folder(mutation_tests)
target_compile_options(mutation_tests PRIVATE ${sanitizers} -O0 -UNDEBUG)
target_link_options(mutation_tests PRIVATE ${sanitizers} LINKER:--allow-multiple-definition)

# The manual's examples, which must compile against the public headers.
function(subfield_example name mesh)  # Further arguments go before the mesh.
  add_executable(${name}_example ${PROJECT_SOURCE_DIR}/examples/${name}.cpp)
  target_link_libraries(${name}_example PRIVATE subfield::subfield)
  subfield_compile_options(${name}_example)
  add_test(NAME example.${name} COMMAND ${name}_example ${ARGN} ${PROJECT_SOURCE_DIR}/configs/${mesh} ${name}.obj)
endfunction()
subfield_example(parameterize meshes/amphora.obj)
subfield_example(jobs parts/flange.obj param)
subfield_example(fit parts/flange.obj)
subfield_example(unwrap meshes/amphora.obj)
subfield_example(quads parts/flange.obj)
subfield_example(baking scans/pumpkin.obj.gz)

# The header for programs that use CGAL. tests/package/run builds this against the installed headers too.
add_executable(cgal_program package/cgal_program.cpp)
target_link_libraries(cgal_program PRIVATE subfield::subfield)
target_include_directories(cgal_program SYSTEM PRIVATE ${SUBFIELD_CGAL_INCLUDE_DIR})
target_compile_definitions(cgal_program PRIVATE CGAL_DISABLE_GMP)
subfield_compile_options(cgal_program)
add_test(NAME cgal_header COMMAND cgal_program ${PROJECT_SOURCE_DIR}/configs/meshes/blob.obj)

# End-to-end tests of the command. Debian's Python has the readers that users have.
# A script in which pytest has skipped anything, and nothing has failed, shows as skipped.
set(only_skips "\n([0-9]+ passed, )?[0-9]+ skipped(, [0-9]+ warnings?)? in ")
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script ${scripts})
  cmake_path(GET script STEM name)
  add_test(NAME cli.${name} COMMAND ${SUBFIELD_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script})
  set_tests_properties(cli.${name} PROPERTIES ENVIRONMENT SUBFIELD=$<TARGET_FILE:subfield_cli> TIMEOUT 900 COST 10
    SKIP_REGULAR_EXPRESSION "${only_skips}")
endforeach()
if(SUBFIELD_BUILD_PYTHON)
  file(GLOB scripts CONFIGURE_DEPENDS python/test_*.py)
  foreach(script ${scripts})
    cmake_path(GET script STEM name)
    add_test(NAME python.${name} COMMAND ${SUBFIELD_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script})
    set_tests_properties(python.${name} PROPERTIES TIMEOUT 900 COST 10 SKIP_REGULAR_EXPRESSION "${only_skips}"
      ENVIRONMENT "SUBFIELD=$<TARGET_FILE:subfield_cli>;SUBFIELD_JOBS_EXAMPLE=$<TARGET_FILE:jobs_example>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  endforeach()
endif()
