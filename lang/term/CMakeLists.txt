valley_library(term
  SOURCES deep_stack.cpp integer.cpp signature.cpp substitution.cpp term.cpp
  USES fmt::fmt GMP::gmpxx Threads::Threads)
