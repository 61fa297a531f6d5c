set(Python_EXECUTABLE ${SUBFIELD_PYTHON})
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/subfield)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(subfield_python MODULE WITH_SOABI ${sources} ${PROJECT_SOURCE_DIR}/cli/serial_openmp.cpp)
set_target_properties(subfield_python PROPERTIES OUTPUT_NAME _subfield LIBRARY_OUTPUT_DIRECTORY ${package}
  CXX_VISIBILITY_PRESET hidden UNITY_BUILD ${SUBFIELD_UNITY_BUILD})
target_link_options(subfield_python PRIVATE LINKER:--exclude-libs,ALL)
target_link_libraries(subfield_python PRIVATE subfield::stages pybind11::headers)
subfield_compile_options(subfield_python)
target_compile_options(subfield_python PRIVATE $<$<CONFIG:Release>:-O1>)  # It only passes calls on.

include(own_libraries.cmake)

# The package has the command too, which runs its configs. Its files are links, so an edit needs no build.
file(GLOB files CONFIGURE_DEPENDS subfield/*.py subfield/*.pyi subfield/py.typed)
file(MAKE_DIRECTORY ${package}/bin)
foreach(file ${files})
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()
add_custom_target(subfield_package ALL DEPENDS subfield_python subfield_cli VERBATIM
  COMMAND ${CMAKE_COMMAND} -E create_symlink $<TARGET_FILE:subfield_cli> ${package}/bin/subfield)

# What a wheel holds.
set(in_wheel COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS subfield_python LIBRARY DESTINATION subfield ${in_wheel})
install(TARGETS subfield_cli RUNTIME DESTINATION subfield/bin ${in_wheel})
install(FILES ${files} ${own_libraries} DESTINATION subfield ${in_wheel})

get_property(readers GLOBAL PROPERTY SUBFIELD_READERS)
foreach(reader ${readers})
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/${reader} ${package}/bin/${reader} SYMBOLIC)
  install(TARGETS ${reader} RUNTIME DESTINATION subfield/bin ${in_wheel})
endforeach()
