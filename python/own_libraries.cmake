# The module has copies of three libraries under names of their own, as auditwheel would make them. Sharing them with
# other packages is not safe, as our calls run without the GIL:
# - h5py gives HDF5 callbacks that take the GIL, which can deadlock. Nor could we open a file that h5py has open.
# - Debian's serial OpenBLAS has no locks. If NumPy used it at the same time, both would get wrong numbers.
# - CHOLMOD must call our OpenBLAS, even if another package has loaded it first.
find_program(SUBFIELD_PATCHELF patchelf REQUIRED)
set_target_properties(subfield_python PROPERTIES INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH ON
  BUILD_WITH_INSTALL_RPATH ON)

# The copy no longer loads the system's BLAS, and so finds the one that the module links.
function(subfield_own_library name library)
  execute_process(COMMAND ${SUBFIELD_PATCHELF} --print-soname ${library} OUTPUT_VARIABLE soname
    OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  set(own_name lib${name}_for_subfield.so)
  set(copy ${package}/${own_name})
  add_custom_command(OUTPUT ${copy} DEPENDS ${library} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E make_directory ${package}
    COMMAND ${SUBFIELD_PATCHELF} --set-soname ${own_name} --output ${copy} ${library}
    COMMAND ${SUBFIELD_PATCHELF} --remove-needed libblas.so.3 --remove-needed liblapack.so.3 ${copy})
  target_sources(subfield_python PRIVATE ${copy})
  add_custom_command(TARGET subfield_python POST_BUILD VERBATIM
    COMMAND ${SUBFIELD_PATCHELF} --replace-needed ${soname} ${own_name} $<TARGET_FILE:subfield_python>)
  set(own_libraries ${own_libraries} ${copy} PARENT_SCOPE)
endfunction()

list(GET subfield_hdf5_LINK_LIBRARIES 0 hdf5_library)
subfield_own_library(hdf5 ${hdf5_library})
if(SUBFIELD_LAPACK_LIBRARY MATCHES openblas)
  subfield_own_library(openblas ${SUBFIELD_LAPACK_LIBRARY})
  subfield_own_library(cholmod ${SUBFIELD_CHOLMOD_LIBRARY})
endif()
