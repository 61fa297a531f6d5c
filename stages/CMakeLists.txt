subfield_layer(stages)
subfield_share_unit(stages . support)
target_link_libraries(subfield_stages PUBLIC subfield::pipeline subfield::report)
