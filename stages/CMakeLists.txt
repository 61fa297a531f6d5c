subfield_layer(stages)
target_link_libraries(subfield_stages PUBLIC subfield::pipeline PRIVATE subfield::report)
