valley_test(complete SOURCES pieces_test.cpp prover_test.cpp soundness_test.cpp USES valley_complete valley_formats)
