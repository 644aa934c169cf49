# Defines GMP::gmpxx. GMP ships no CMake package of its own.
# With GMP_USE_STATIC_LIBS, the archives are preferred.
find_path(GMP_INCLUDE_DIR gmpxx.h)
if(GMP_USE_STATIC_LIBS)
  find_library(GMP_LIBRARY libgmp.a)
  find_library(GMPXX_LIBRARY libgmpxx.a)
endif()
find_library(GMP_LIBRARY gmp)
find_library(GMPXX_LIBRARY gmpxx)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(GMP REQUIRED_VARS GMP_LIBRARY GMPXX_LIBRARY GMP_INCLUDE_DIR)

if(GMP_FOUND AND NOT TARGET GMP::gmpxx)
  add_library(GMP::gmpxx INTERFACE IMPORTED)
  target_include_directories(GMP::gmpxx INTERFACE ${GMP_INCLUDE_DIR})
  target_link_libraries(GMP::gmpxx INTERFACE ${GMPXX_LIBRARY} ${GMP_LIBRARY})
endif()
