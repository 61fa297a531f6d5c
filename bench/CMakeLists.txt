find_package(benchmark REQUIRED)
find_library(SUBFIELD_OPENSUBDIV_LIBRARY osdCPU REQUIRED)

add_executable(subfield_bench applications.cpp files.cpp peers_cgal.cpp subdivision.cpp)
set_target_properties(subfield_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(subfield_bench PRIVATE CGAL_DISABLE_GMP)
target_link_libraries(subfield_bench PRIVATE subfield::subfield subfield_shapes benchmark::benchmark_main ${SUBFIELD_OPENSUBDIV_LIBRARY})
subfield_compile_options(subfield_bench)
