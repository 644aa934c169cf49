valley_test(machine SOURCES machine_test.cpp USES valley_native valley_script)
