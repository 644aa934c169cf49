# The settings with which `cpack` builds the .deb.
set(CPACK_GENERATOR DEB)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_PACKAGE_CONTACT "The Valley developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "functional-logic language and equational prover")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "A Valley program is a set of equations. Valley evaluates them lazily, runs
them backwards to solve goals, completes them into decision procedures, and
proves what follows from them.

This package has the interpreter, its manual and its C++ library. The
suggested packages are needed only to link with that library.")
set(CPACK_DEBIAN_PACKAGE_SECTION interpreters)
# Depends is worked out from the shared libraries that the binary loads.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, libasmjit-dev, libcadical-dev, libfmt-dev, libgmp-dev")
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/DebianLayout.cmake)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
