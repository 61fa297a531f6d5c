find_package(tomlplusplus REQUIRED GLOBAL)

subfield_layer(pipeline)
target_link_libraries(subfield_pipeline PUBLIC subfield::formats fmt::fmt PRIVATE tomlplusplus::tomlplusplus Threads::Threads)
