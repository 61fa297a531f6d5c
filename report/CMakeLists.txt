find_path(SUBFIELD_THREE_DIR examples/js/controls/OrbitControls.js PATHS /usr/share/javascript/three REQUIRED
  DOC "The folder of three.js, as Debian's libjs-three has it")

subfield_layer(report)
subfield_share_unit(report . viewer)
target_link_libraries(subfield_report PUBLIC subfield::formats PRIVATE fmt::fmt meshoptimizer::meshoptimizer)

function(subfield_embed name)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  add_custom_command(OUTPUT ${source} DEPENDS viewer/embed.cmake ${ARGN} VERBATIM
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DOUTPUT=${source} "-DFILES=${ARGN}" -P viewer/embed.cmake)
  target_sources(subfield_report PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()

subfield_embed(viewer_style viewer/page/style.css)
subfield_embed(viewer_controls viewer/page/controls.html)
subfield_embed(viewer_libraries ${SUBFIELD_THREE_DIR}/build/three.min.js
  ${SUBFIELD_THREE_DIR}/examples/js/controls/OrbitControls.js)
set(scripts data view sides surface marks glyphs legend layers inspector constraints main)
list(TRANSFORM scripts REPLACE "(.+)" "viewer/page/\\1.js")
subfield_embed(viewer_script ${scripts})
