valley_test(term SOURCES modulo_test.cpp term_test.cpp USES valley_term)
