valley_test(input SOURCES input_test.cpp USES valley_process fmt::fmt)

add_executable(run_program run_program.cpp)
target_link_libraries(run_program PRIVATE valley_process fmt::fmt)
valley_warnings(run_program)

# Every program is a test on each engine, but not on the reference engine if it has the line `#slow`.
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} */*.vly ${PROJECT_SOURCE_DIR}/programs/*.vly
  ${PROJECT_SOURCE_DIR}/programs/adt/*.vly)
foreach(program IN LISTS programs)
  set(path ${PROJECT_SOURCE_DIR}/${program})
  add_test(NAME ${program} COMMAND run_program ${path})
  add_test(NAME ${program}:native COMMAND run_program ${path} --engine native)
  add_test(NAME ${program}:bytecode COMMAND run_program ${path} --engine bytecode)
  file(STRINGS ${path} slow REGEX "^#slow")
  if(NOT slow)
    add_test(NAME ${program}:reference COMMAND run_program ${path} --engine reference)
  endif()
endforeach()

# The benchmarks run once, for their results.
file(GLOB benchmarks CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/programs/bench/*.vly)
foreach(benchmark IN LISTS benchmarks)
  add_test(NAME ${benchmark} COMMAND run_program ${PROJECT_SOURCE_DIR}/${benchmark})
endforeach()

# Their runner fails if a peer that is installed has other results.
find_package(Python3 REQUIRED)
add_test(NAME programs/bench/runner
  COMMAND Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/programs/bench/runner/bench.py --valley $<TARGET_FILE:valley>
          --only parsing --only corners ${CMAKE_CURRENT_SOURCE_DIR}/rec)
set_tests_properties(programs/bench/runner PROPERTIES FAIL_REGULAR_EXPRESSION "did not finish")

# Every page that has examples is a test.
file(GLOB pages CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page IN LISTS pages)
  set(path ${PROJECT_SOURCE_DIR}/${page})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(STRINGS ${path} examples REGEX "^ *```valley")
  if(examples)
    add_test(NAME ${page} COMMAND run_program ${path})
  endif()
endforeach()
