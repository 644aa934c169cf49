valley_test(complete SOURCES ac_test.cpp pieces_test.cpp prover_test.cpp soundness_test.cpp USES valley_complete valley_formats)
