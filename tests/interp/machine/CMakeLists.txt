valley_test(machine SOURCES machine_test.cpp USES valley_machine valley_script)
