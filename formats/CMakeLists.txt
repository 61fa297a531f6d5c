subfield_layer(formats)
subfield_share_unit(codecs . io hdf5 mesh field matrix)
subfield_share_unit(views scene picture paraview export)
target_link_libraries(subfield_formats PUBLIC subfield::geometry PRIVATE fmt::fmt subfield::hdf5 PkgConfig::subfield_io Threads::Threads)
target_compile_definitions(subfield_formats PRIVATE SUBFIELD_VERSION="${PROJECT_VERSION}")

# What other projects link and include.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/subfield.h ${PROJECT_BINARY_DIR}/include/formats/subfield/subfield.h SYMBOLIC)
add_library(subfield INTERFACE)
add_library(subfield::subfield ALIAS subfield)
target_link_libraries(subfield INTERFACE subfield::formats)
