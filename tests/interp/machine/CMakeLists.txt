valley_test(machine SOURCES arithmetic_test.cpp machine_test.cpp USES valley_native valley_script)
