option(VALLEY_NATIVE "Translate functions to x86-64, if AsmJit is installed" ON)
if(VALLEY_NATIVE AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$")
  find_package(asmjit QUIET)
endif()

if(asmjit_FOUND)
  valley_library(native
    SOURCES cases.cpp function_writer.cpp instructions.cpp native.cpp primitives.cpp services.cpp stubs.cpp
    USES valley_machine)
  target_link_libraries(valley_native PRIVATE asmjit::asmjit)
  # The stand-in is a target too, so that it is linted.
  valley_library(native_absent SOURCES absent.cpp USES valley_machine)
else()
  message(STATUS "Building without native code")
  valley_library(native SOURCES absent.cpp USES valley_machine)
endif()
