find_package(rapidcheck REQUIRED)

valley_test(properties
  SOURCES checks.cpp generator.cpp properties_test.cpp
  USES valley_native valley_rewrite valley_script rapidcheck)
