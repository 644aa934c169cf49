# Defines CaDiCaL::CaDiCaL. The SAT solver ships no CMake package of its own.
find_path(CaDiCaL_INCLUDE_DIR cadical.hpp)
find_library(CaDiCaL_LIBRARY cadical)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(CaDiCaL REQUIRED_VARS CaDiCaL_LIBRARY CaDiCaL_INCLUDE_DIR)

if(CaDiCaL_FOUND AND NOT TARGET CaDiCaL::CaDiCaL)
  add_library(CaDiCaL::CaDiCaL INTERFACE IMPORTED)
  target_include_directories(CaDiCaL::CaDiCaL INTERFACE ${CaDiCaL_INCLUDE_DIR})
  target_link_libraries(CaDiCaL::CaDiCaL INTERFACE ${CaDiCaL_LIBRARY})
endif()
