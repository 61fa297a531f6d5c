find_path(SUBFIELD_JSON_INCLUDE_DIR nlohmann/json.hpp REQUIRED)

subfield_layer(formats)
subfield_share_unit(codecs . io hdf5 image attributes check mesh field matrix)
subfield_share_unit(views scene picture paraview export)
target_link_libraries(subfield_formats PUBLIC subfield::geometry PRIVATE fmt::fmt subfield::hdf5 PkgConfig::subfield_io Threads::Threads
  subfield::draco subfield::webp meshoptimizer::meshoptimizer)
target_include_directories(subfield_formats SYSTEM PRIVATE ${SUBFIELD_JSON_INCLUDE_DIR})
target_compile_definitions(subfield_formats PRIVATE SUBFIELD_VERSION="${PROJECT_VERSION}")

# What other projects link and include.
foreach(header subfield.h cgal.h)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${header} ${PROJECT_BINARY_DIR}/include/formats/subfield/${header} SYMBOLIC)
endforeach()
add_library(subfield INTERFACE)
add_library(subfield::subfield ALIAS subfield)
target_link_libraries(subfield INTERFACE subfield::formats)
