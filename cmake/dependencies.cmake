# The libraries that geometry/ and formats/ link. The installed package reads this file too.
find_package(Eigen3 3.4 REQUIRED NO_MODULE GLOBAL)
find_package(TBB REQUIRED GLOBAL)
find_package(fmt REQUIRED GLOBAL)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(subfield_io REQUIRED IMPORTED_TARGET GLOBAL libxxhash muparser stb tinygltf zlib)

# Whether a static HDF5 links with the libraries that we name for it. Newer ones can need libcurl and more as well.
set(subfield_hdf5_archive_needs sz z m ${CMAKE_DL_LIBS})
function(subfield_check_hdf5_archive usable archive)
  try_compile(links SOURCE_FROM_CONTENT open.cpp "extern \"C\" int H5open(); int main() { return H5open(); }" NO_CACHE
    LINK_LIBRARIES ${archive} ${subfield_hdf5_archive_needs})
  set(${usable} ${links} PARENT_SCOPE)
endfunction()

if(NOT TARGET subfield::hdf5)
  # Debian's shared HDF5 loads libcurl and 30 more libraries, which takes longer than most stages do. A program that sets the
  # property SUBFIELD_STATIC_HDF5 links the static one instead, if there is one.
  pkg_search_module(subfield_hdf5 hdf5-serial hdf5)
  if(NOT subfield_hdf5_FOUND)  # Not every build of HDF5 has a file for pkg-config.
    find_path(SUBFIELD_HDF5_INCLUDE_DIR hdf5.h REQUIRED)
    find_library(SUBFIELD_HDF5_LIBRARY hdf5 REQUIRED)
    set(subfield_hdf5_INCLUDE_DIRS ${SUBFIELD_HDF5_INCLUDE_DIR})
    set(subfield_hdf5_LINK_LIBRARIES ${SUBFIELD_HDF5_LIBRARY})
  endif()
  find_library(SUBFIELD_HDF5_ARCHIVE libhdf5.a PATHS ${subfield_hdf5_LIBRARY_DIRS} NO_DEFAULT_PATH
    VALIDATOR subfield_check_hdf5_archive)
  set(subfield_static "$<AND:$<BOOL:${SUBFIELD_HDF5_ARCHIVE}>,$<BOOL:$<TARGET_PROPERTY:SUBFIELD_STATIC_HDF5>>>")
  add_library(subfield::hdf5 INTERFACE IMPORTED GLOBAL)
  target_include_directories(subfield::hdf5 INTERFACE ${subfield_hdf5_INCLUDE_DIRS})
  target_link_libraries(subfield::hdf5 INTERFACE "$<${subfield_static}:${SUBFIELD_HDF5_ARCHIVE};${subfield_hdf5_archive_needs}>"
    "$<$<NOT:${subfield_static}>:${subfield_hdf5_LINK_LIBRARIES}>")
endif()

if(NOT TARGET subfield::cholmod)
  find_path(SUBFIELD_CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
  find_library(SUBFIELD_CHOLMOD_LIBRARY cholmod REQUIRED)
  find_library(SUBFIELD_LAPACK_LIBRARY NAMES openblas lapack REQUIRED)
  add_library(subfield::cholmod INTERFACE IMPORTED GLOBAL)
  target_include_directories(subfield::cholmod INTERFACE ${SUBFIELD_CHOLMOD_INCLUDE_DIR})
  target_link_libraries(subfield::cholmod INTERFACE ${SUBFIELD_CHOLMOD_LIBRARY} ${SUBFIELD_LAPACK_LIBRARY} ${CMAKE_DL_LIBS})
endif()
