find_package(tomlplusplus REQUIRED GLOBAL)

subfield_layer(pipeline)
target_include_directories(subfield_pipeline SYSTEM PUBLIC ${SUBFIELD_JSON_INCLUDE_DIR})
target_link_libraries(subfield_pipeline PUBLIC subfield::formats fmt::fmt PRIVATE tomlplusplus::tomlplusplus Threads::Threads)
