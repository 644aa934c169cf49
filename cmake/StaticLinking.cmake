# Loading shared libraries is a large part of a short run, so the binary takes in all that it can but the C library.
# Include this before the libraries are looked for.
include(CMakeDependentOption)
cmake_dependent_option(VALLEY_STATIC "Link libraries into the binary where there are archives" ON "NOT VALLEY_SANITIZE" OFF)
set(GMP_USE_STATIC_LIBS ${VALLEY_STATIC})
set(Readline_USE_STATIC_LIBS ${VALLEY_STATIC})

# A shared fmt would bring in a second C++ library, so the two go together.
function(valley_link_runtime_statically target)
  if(NOT VALLEY_STATIC OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU" OR NOT fmt_VERSION MATCHES "^9\\.")
    return()
  endif()
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libstdc++.a
    OUTPUT_VARIABLE archive OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(NOT IS_ABSOLUTE "${archive}")
    return()
  endif()
  add_library(valley_static_fmt OBJECT ${PROJECT_SOURCE_DIR}/packaging/static_fmt.cpp)
  target_link_libraries(valley_static_fmt PRIVATE fmt::fmt)
  target_link_libraries(${target} PRIVATE valley_static_fmt)
  target_link_options(${target} PRIVATE -static-libstdc++ -static-libgcc LINKER:--as-needed)
endfunction()
