valley_library(term
  SOURCES deep_stack.cpp diophantine.cpp integer.cpp match_modulo.cpp modulo.cpp signature.cpp substitution.cpp
          subterms.cpp term.cpp unify_modulo.cpp
  USES fmt::fmt GMP::gmpxx Threads::Threads)
