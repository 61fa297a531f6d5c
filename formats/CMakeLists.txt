subfield_layer(formats)
target_link_libraries(subfield_formats PUBLIC subfield::geometry PRIVATE fmt::fmt subfield::hdf5 PkgConfig::subfield_io Threads::Threads)
target_compile_definitions(subfield_formats PRIVATE SUBFIELD_VERSION="${PROJECT_VERSION}")

# What other projects link and include.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/subfield.h ${PROJECT_BINARY_DIR}/include/formats/subfield/subfield.h SYMBOLIC)
add_library(subfield INTERFACE)
add_library(subfield::subfield ALIAS subfield)
target_link_libraries(subfield INTERFACE subfield::formats)
