find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Readline REQUIRED)

valley_library(cli
  SOURCES colour.cpp commands.cpp competition.cpp dot.cpp entries.cpp flags.cpp help.cpp input.cpp interrupt.cpp
          json.cpp memory.cpp output.cpp pipe.cpp preferences.cpp printer.cpp repl.cpp reporter.cpp save.cpp session.cpp
          suggestions.cpp terminal.cpp workspace.cpp
  USES valley_api CLI11::CLI11 Readline::readline nlohmann_json::nlohmann_json)

add_executable(valley main.cpp)
target_link_libraries(valley PRIVATE valley_cli)
set_target_properties(valley PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
valley_warnings(valley)
