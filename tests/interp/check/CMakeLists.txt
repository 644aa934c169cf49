valley_test(check
  SOURCES check_test.cpp pieces_test.cpp properties_test.cpp termination_test.cpp
  USES valley_check valley_formats)
