valley_test(term SOURCES term_test.cpp USES valley_term)
