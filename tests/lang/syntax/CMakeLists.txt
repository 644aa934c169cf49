valley_test(syntax SOURCES syntax_test.cpp USES valley_syntax)
