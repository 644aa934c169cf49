valley_library(compile
  SOURCES assemble.cpp constants.cpp counts.cpp demand.cpp flow.cpp functions.cpp inline.cpp layout.cpp library.cpp
          lower.cpp lower_term.cpp overlap.cpp probe.cpp relate.cpp row.cpp sharing.cpp specialise.cpp tree.cpp
  USES valley_program)
