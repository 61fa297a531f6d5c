include(CMakePackageConfigHelpers)

# The library, with the headers that subfield.h lists, and the two for programs that use CGAL.
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/subfield)
install(TARGETS subfield subfield_report subfield_formats subfield_geometry EXPORT subfield-targets)
install(EXPORT subfield-targets NAMESPACE subfield:: DESTINATION ${package_dir})
write_basic_package_version_file(subfield-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/subfield-config.cmake cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/subfield-config-version.cmake
  DESTINATION ${package_dir})
install(FILES report/subfield.h report/cgal.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/subfield)
install(FILES geometry/mesh/surface_mesh.h geometry/mesh/edges.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/subfield/geometry/mesh)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/subfield.h)
file(STRINGS report/subfield.h public_headers REGEX "^#include")
list(TRANSFORM public_headers REPLACE "#include \"subfield/(.*)\"" "\\1")
foreach(header ${public_headers})
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/subfield/${folder})
endforeach()

get_property(readers GLOBAL PROPERTY SUBFIELD_READERS)
if(readers)
  install(TARGETS ${readers})
endif()

if(NOT SUBFIELD_BUILD_CLI)
  return()
endif()

# The command, which writes its own man page and completion.
add_custom_command(OUTPUT subfield.1 subfield.bash DEPENDS subfield_cli
  COMMAND subfield_cli manual man > subfield.1 COMMAND subfield_cli manual bash > subfield.bash)
add_custom_target(subfield_manual ALL DEPENDS subfield.1 subfield.bash)
install(TARGETS subfield_cli)
install(FILES ${PROJECT_BINARY_DIR}/subfield.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/subfield.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME subfield)
install(DIRECTORY configs DESTINATION ${CMAKE_INSTALL_DATADIR}/subfield PATTERN out EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md CHANGELOG.md CONTRIBUTING.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "subfield maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Designs a field on a triangle mesh, removes its curl, subdivides both, and
returns a locally injective seamless parameterization.
The suggested packages are for programs that link the library.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libembree3-3)  # It is loaded on demand, which the search above does not see.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "libdraco-dev, libeigen3-dev, libfmt-dev, libhdf5-dev, libmeshoptimizer-dev, libmuparser-dev, libopenblas-serial-dev, libstb-dev, libsuitesparse-dev, libtbb-dev, libwebp-dev, libxxhash-dev, pkgconf, zlib1g-dev")
include(CPack)
