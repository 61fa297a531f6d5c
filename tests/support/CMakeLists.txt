add_library(subfield_shapes STATIC shapes.cpp)
target_include_directories(subfield_shapes PUBLIC ..)
target_link_libraries(subfield_shapes PUBLIC subfield::geometry)
subfield_compile_options(subfield_shapes)
