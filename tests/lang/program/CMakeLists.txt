valley_test(program SOURCES errors_test.cpp load_test.cpp show_test.cpp USES valley_program)
