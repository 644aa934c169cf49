# Defines Readline::readline. GNU readline ships no CMake package of its own.
# With Readline_USE_STATIC_LIBS, its archive is preferred if the terminal library that it calls has one too.
find_path(Readline_INCLUDE_DIR readline/readline.h)
if(Readline_USE_STATIC_LIBS)
  find_library(Readline_TERMINFO_LIBRARY libtinfo.a)
  if(Readline_TERMINFO_LIBRARY)
    find_library(Readline_LIBRARY libreadline.a)
  endif()
endif()
find_library(Readline_LIBRARY readline)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(Readline REQUIRED_VARS Readline_LIBRARY Readline_INCLUDE_DIR)

if(Readline_FOUND AND NOT TARGET Readline::readline)
  add_library(Readline::readline INTERFACE IMPORTED)
  target_include_directories(Readline::readline INTERFACE ${Readline_INCLUDE_DIR})
  target_link_libraries(Readline::readline INTERFACE ${Readline_LIBRARY})
  if(Readline_LIBRARY MATCHES "\\.a$" AND Readline_TERMINFO_LIBRARY)
    target_link_libraries(Readline::readline INTERFACE ${Readline_TERMINFO_LIBRARY})
  endif()
endif()
