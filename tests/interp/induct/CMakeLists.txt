valley_test(induct SOURCES backjumping_test.cpp checker_test.cpp inquiry_test.cpp soundness_test.cpp USES valley_induct valley_formats valley_machine)
