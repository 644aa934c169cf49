# Defines Readline::readline. GNU readline ships no CMake package of its own.
find_path(Readline_INCLUDE_DIR readline/readline.h)
find_library(Readline_LIBRARY readline)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(Readline REQUIRED_VARS Readline_LIBRARY Readline_INCLUDE_DIR)

if(Readline_FOUND AND NOT TARGET Readline::readline)
  add_library(Readline::readline INTERFACE IMPORTED)
  target_include_directories(Readline::readline INTERFACE ${Readline_INCLUDE_DIR})
  target_link_libraries(Readline::readline INTERFACE ${Readline_LIBRARY})
endif()
