valley_library(machine
  SOURCES answers.cpp arithmetic.cpp collector.cpp colouring.cpp compare.cpp constraint.cpp fairness.cpp guard.cpp
          heap.cpp inspect.cpp instantiate.cpp interpret.cpp machine.cpp normalise.cpp pairs.cpp perform.cpp poll.cpp
          preempt.cpp read_back.cpp search.cpp state.cpp unify.cpp warming.cpp
  USES valley_compile)

# These passes would slow the many loops over a few words, and merge the handlers' jumps into one.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  target_compile_options(valley_machine PRIVATE -fno-tree-vectorize -fno-tree-loop-distribute-patterns)
  set_source_files_properties(interpret.cpp PROPERTIES COMPILE_OPTIONS "-fno-gcse;-fno-crossjumping")
endif()
