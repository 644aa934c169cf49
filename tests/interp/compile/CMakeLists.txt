valley_test(compile SOURCES compile_test.cpp USES valley_compile valley_script)
