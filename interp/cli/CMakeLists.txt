find_package(CLI11 REQUIRED)
find_package(Readline REQUIRED)

valley_library(cli
  SOURCES commands.cpp competition.cpp flags.cpp interrupt.cpp memory.cpp output.cpp pipe.cpp printer.cpp repl.cpp
          save.cpp terminal.cpp workspace.cpp
  USES valley_api CLI11::CLI11 Readline::readline)

add_executable(valley main.cpp)
target_link_libraries(valley PRIVATE valley_cli)
set_target_properties(valley PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
valley_warnings(valley)
