# How a folder becomes a target.

function(valley_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers -Werror)
  # GCC 12 sees overlapping copies in `"a" + std::string(b)`, where there are none.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  # In a unity build it takes each source for a header, where such types would be a fault.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# valley_library(term SOURCES a.cpp USES fmt::fmt) defines valley_term. USES names all that the folder may use.
function(valley_library name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;USES")
  add_library(valley_${name} STATIC ${ARG_SOURCES})
  target_include_directories(valley_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_link_libraries(valley_${name} PUBLIC ${ARG_USES})
  valley_warnings(valley_${name})
endfunction()

# valley_test(term SOURCES a_test.cpp USES valley_term) defines the GoogleTest program term_test.
function(valley_test name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;USES")
  add_executable(${name}_test ${ARG_SOURCES})
  target_link_libraries(${name}_test PRIVATE ${ARG_USES} GTest::gmock GTest::gtest_main)
  valley_warnings(${name}_test)
  # Test code takes longer to optimise than to run.
  target_compile_options(${name}_test PRIVATE $<$<CONFIG:Release>:-Og>)
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST)
endfunction()

# valley_script_test(a_test.py) adds a Python test, for what is done with other programs. Its environment names the
# binary, the build folder and the tools of this build.
function(valley_script_test script)
  find_package(Python3 REQUIRED)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/${name} --verbose)
  set_property(TEST ${name} PROPERTY ENVIRONMENT VALLEY=$<TARGET_FILE:valley> VALLEY_BUILD=${PROJECT_BINARY_DIR}
    CMAKE=${CMAKE_COMMAND} CPACK=${CMAKE_CPACK_COMMAND} CXX=${CMAKE_CXX_COMPILER})
endfunction()
