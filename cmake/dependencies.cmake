# The libraries that geometry/ and formats/ link. The installed package reads this file too.
find_package(Eigen3 3.4 REQUIRED NO_MODULE GLOBAL)
find_package(TBB REQUIRED GLOBAL)
find_package(fmt REQUIRED GLOBAL)
find_package(Iconv REQUIRED GLOBAL)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(subfield_io REQUIRED IMPORTED_TARGET GLOBAL libxxhash muparser stb zlib)
find_package(meshoptimizer CONFIG REQUIRED GLOBAL)

# Each shared library adds to the time that a program takes to start, whether it is used or not. A program that sets the
# property SUBFIELD_STATIC_LIBRARIES links the `archive` instead, if there is one.
function(subfield_link_archive_or_shared target archive shared)
  set(is_static "$<AND:$<BOOL:${archive}>,$<BOOL:$<TARGET_PROPERTY:SUBFIELD_STATIC_LIBRARIES>>>")
  target_link_libraries(${target} INTERFACE "$<${is_static}:${archive};${ARGN}>" "$<$<NOT:${is_static}>:${shared}>")
endfunction()

# For the files that have packed geometry or textures.
function(subfield_find_decoder name header)
  if(TARGET subfield::${name})
    return()
  endif()
  string(TOUPPER SUBFIELD_${name} prefix)
  find_path(${prefix}_INCLUDE_DIR ${header} REQUIRED)
  find_library(${prefix}_LIBRARY ${name} REQUIRED)
  cmake_path(GET ${prefix}_LIBRARY PARENT_PATH folder)
  find_library(${prefix}_ARCHIVE lib${name}.a PATHS ${folder} NO_DEFAULT_PATH)
  add_library(subfield::${name} INTERFACE IMPORTED GLOBAL)
  target_include_directories(subfield::${name} INTERFACE ${${prefix}_INCLUDE_DIR})
  subfield_link_archive_or_shared(subfield::${name} ${${prefix}_ARCHIVE} ${${prefix}_LIBRARY})
endfunction()
subfield_find_decoder(draco draco/compression/decode.h)
subfield_find_decoder(webp webp/decode.h)

# Whether a static HDF5 links with the libraries that we name for it. Newer ones can need libcurl and more as well.
set(subfield_hdf5_archive_needs sz z m ${CMAKE_DL_LIBS})
function(subfield_check_hdf5_archive usable archive)
  try_compile(links SOURCE_FROM_CONTENT open.cpp "extern \"C\" int H5open(); int main() { return H5open(); }" NO_CACHE
    LINK_LIBRARIES ${archive} ${subfield_hdf5_archive_needs})
  set(${usable} ${links} PARENT_SCOPE)
endfunction()

if(NOT TARGET subfield::hdf5)
  # Debian's shared HDF5 loads libcurl and 30 more libraries, which takes longer than most stages do.
  pkg_search_module(subfield_hdf5 hdf5-serial hdf5)
  if(NOT subfield_hdf5_FOUND)  # Not every build of HDF5 has a file for pkg-config.
    find_path(SUBFIELD_HDF5_INCLUDE_DIR hdf5.h REQUIRED)
    find_library(SUBFIELD_HDF5_LIBRARY hdf5 REQUIRED)
    set(subfield_hdf5_INCLUDE_DIRS ${SUBFIELD_HDF5_INCLUDE_DIR})
    set(subfield_hdf5_LINK_LIBRARIES ${SUBFIELD_HDF5_LIBRARY})
  endif()
  find_library(SUBFIELD_HDF5_ARCHIVE libhdf5.a PATHS ${subfield_hdf5_LIBRARY_DIRS} NO_DEFAULT_PATH
    VALIDATOR subfield_check_hdf5_archive)
  add_library(subfield::hdf5 INTERFACE IMPORTED GLOBAL)
  target_include_directories(subfield::hdf5 INTERFACE ${subfield_hdf5_INCLUDE_DIRS})
  subfield_link_archive_or_shared(subfield::hdf5 ${SUBFIELD_HDF5_ARCHIVE} "${subfield_hdf5_LINK_LIBRARIES}"
    ${subfield_hdf5_archive_needs})
endif()

if(NOT TARGET subfield::cholmod)
  find_path(SUBFIELD_CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
  find_library(SUBFIELD_CHOLMOD_LIBRARY cholmod REQUIRED)
  # A threaded OpenBLAS reserves a workspace for each core while it is loaded, and hangs if a `ulimit` leaves no room.
  find_library(SUBFIELD_LAPACK_LIBRARY NAMES openblas lapack PATH_SUFFIXES openblas-serial REQUIRED)
  add_library(subfield::cholmod INTERFACE IMPORTED GLOBAL)
  target_include_directories(subfield::cholmod INTERFACE ${SUBFIELD_CHOLMOD_INCLUDE_DIR})
  target_link_libraries(subfield::cholmod INTERFACE ${SUBFIELD_CHOLMOD_LIBRARY} ${SUBFIELD_LAPACK_LIBRARY} ${CMAKE_DL_LIBS})
endif()
