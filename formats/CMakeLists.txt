find_path(SUBFIELD_JSON_INCLUDE_DIR nlohmann/json.hpp REQUIRED)
find_path(SUBFIELD_UTF8_INCLUDE_DIR utf8.h PATH_SUFFIXES utf8cpp REQUIRED)
find_path(SUBFIELD_BOOST_INCLUDE_DIR boost/beast/core/detail/base64.hpp REQUIRED)
set(SUBFIELD_FORMATS_INCLUDE_DIRS ${SUBFIELD_JSON_INCLUDE_DIR} ${SUBFIELD_UTF8_INCLUDE_DIR} ${SUBFIELD_BOOST_INCLUDE_DIR} CACHE INTERNAL "")

subfield_layer(formats)
subfield_share_unit(codecs . io hdf5 image attributes results check mesh field matrix)
subfield_share_unit(views scene paraview solver export)
subfield_share_unit(gltf gltf cad)
subfield_share_unit(baking baking dressing)
target_link_libraries(subfield_formats PUBLIC subfield::geometry PRIVATE fmt::fmt subfield::hdf5 PkgConfig::subfield_io Threads::Threads
  Iconv::Iconv subfield::draco subfield::webp meshoptimizer::meshoptimizer)
target_include_directories(subfield_formats SYSTEM PRIVATE ${SUBFIELD_FORMATS_INCLUDE_DIRS})
target_compile_definitions(subfield_formats PRIVATE SUBFIELD_VERSION="${PROJECT_VERSION}")

add_subdirectory(cad)
