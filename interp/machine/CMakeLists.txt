valley_library(machine
  SOURCES answers.cpp arithmetic.cpp collector.cpp colouring.cpp compare.cpp constraint.cpp fairness.cpp heap.cpp instantiate.cpp
          interpret.cpp machine.cpp normalise.cpp pairs.cpp perform.cpp poll.cpp preempt.cpp read_back.cpp search.cpp
          state.cpp unify.cpp
  USES valley_compile)

# These passes would merge the handlers' jumps into one, and turn their short loops into calls.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set_source_files_properties(interpret.cpp PROPERTIES
    COMPILE_OPTIONS "-fno-gcse;-fno-crossjumping;-fno-tree-vectorize;-fno-tree-loop-distribute-patterns")
endif()
