valley_test(api SOURCES api_test.cpp insights_test.cpp interpreter_test.cpp USES valley_api)
