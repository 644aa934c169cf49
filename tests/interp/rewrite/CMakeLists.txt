valley_library(script SOURCES script.cpp USES valley_program)

valley_test(rewrite SOURCES ac_test.cpp engine_test.cpp pieces_test.cpp USES valley_rewrite valley_script)
