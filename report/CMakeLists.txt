subfield_layer(report)
target_link_libraries(subfield_report PUBLIC subfield::formats PRIVATE fmt::fmt)
