# The static library, where there is one, as each shared one adds to the time that the command takes to start.
find_library(SUBFIELD_PROGRAM_OPTIONS_ARCHIVE libboost_program_options.a)
if(SUBFIELD_PROGRAM_OPTIONS_ARCHIVE)
  set(Boost_USE_STATIC_LIBS ON)
endif()
find_package(Boost CONFIG REQUIRED COMPONENTS program_options)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(subfield_cli ${sources})
set_target_properties(subfield_cli PROPERTIES OUTPUT_NAME subfield RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  SUBFIELD_STATIC_LIBRARIES ON INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)
# The path to the serial OpenBLAS is to hold for CHOLMOD's BLAS too, whichever is the system's default.
target_link_options(subfield_cli PRIVATE LINKER:--disable-new-dtags)
target_link_libraries(subfield_cli PRIVATE subfield::stages Boost::program_options)
subfield_compile_options(subfield_cli)
subfield_compile_by_folder(subfield_cli)
