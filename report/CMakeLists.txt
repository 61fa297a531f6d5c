find_path(SUBFIELD_THREE_DIR examples/js/controls/OrbitControls.js PATHS /usr/share/javascript/three REQUIRED
  DOC "The folder of three.js, as Debian's libjs-three has it")
find_file(SUBFIELD_FONT DejaVuSans.ttf PATHS /usr/share/fonts PATH_SUFFIXES truetype/dejavu dejavu TTF REQUIRED)

subfield_layer(report)
subfield_share_unit(report . parts picture viewer)
target_link_libraries(subfield_report PUBLIC subfield::formats PRIVATE fmt::fmt meshoptimizer::meshoptimizer PkgConfig::subfield_io)
target_include_directories(subfield_report SYSTEM PRIVATE ${SUBFIELD_JSON_INCLUDE_DIR})

function(subfield_embed name)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  add_custom_command(OUTPUT ${source} DEPENDS embed.cmake ${ARGN} VERBATIM
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DOUTPUT=${source} "-DFILES=${ARGN}" -P embed.cmake)
  target_sources(subfield_report PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()

subfield_embed(picture_font ${SUBFIELD_FONT})
subfield_embed(viewer_style viewer/page/style.css)
subfield_embed(viewer_controls viewer/page/controls.html)
subfield_embed(viewer_libraries ${SUBFIELD_THREE_DIR}/build/three.min.js
  ${SUBFIELD_THREE_DIR}/examples/js/controls/OrbitControls.js)
set(scripts data view sides surface marks glyphs legend layers inspector constraints main)
list(TRANSFORM scripts REPLACE "(.+)" "viewer/page/\\1.js")
subfield_embed(viewer_script ${scripts})

# What other projects link and include.
foreach(header subfield.h cgal.h)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${header} ${PROJECT_BINARY_DIR}/include/report/subfield/${header} SYMBOLIC)
endforeach()
add_library(subfield INTERFACE)
add_library(subfield::subfield ALIAS subfield)
target_link_libraries(subfield INTERFACE subfield::report)
