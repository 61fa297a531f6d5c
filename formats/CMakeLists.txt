subfield_layer(formats)
target_link_libraries(subfield_formats PUBLIC subfield::geometry PRIVATE fmt::fmt PkgConfig::subfield_io)
target_compile_definitions(subfield_formats PRIVATE SUBFIELD_VERSION="${PROJECT_VERSION}")
