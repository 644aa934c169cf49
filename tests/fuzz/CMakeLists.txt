valley_library(harness SOURCES harness.cpp USES valley_formats valley_order)
# Every build compiles this, so that it is linted.
valley_library(fuzzer_main SOURCES main.cpp USES valley_harness)

valley_test(seeds SOURCES seeds_test.cpp USES valley_harness)
target_compile_definitions(seeds_test PRIVATE VALLEY_SEEDS="${CMAKE_CURRENT_SOURCE_DIR}/seeds")

if(VALLEY_FUZZ)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libclang_rt.fuzzer_no_main-${CMAKE_SYSTEM_PROCESSOR}.a
    OUTPUT_VARIABLE driver OUTPUT_STRIP_TRAILING_WHITESPACE)
  add_executable(fuzzer main.cpp)
  target_link_libraries(fuzzer PRIVATE valley_harness ${driver})
endif()
