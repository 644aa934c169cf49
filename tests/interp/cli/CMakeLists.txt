add_library(valley_process STATIC process.cpp)
target_include_directories(valley_process PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(valley_process PRIVATE VALLEY_BINARY="$<TARGET_FILE:valley>")
target_link_libraries(valley_process PRIVATE util)
add_dependencies(valley_process valley)
valley_warnings(valley_process)

valley_test(cli SOURCES command_line_test.cpp commands_test.cpp json_test.cpp pieces_test.cpp repl_test.cpp
  USES valley_cli valley_process)
