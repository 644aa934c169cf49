valley_library(rewrite
  SOURCES
    builtins.cpp constraints.cpp critical_pair.cpp discrimination_tree.cpp evaluate.cpp goals.cpp graph.cpp join.cpp
    lazy_solver.cpp matching.cpp narrowing.cpp nodes.cpp overlap_warnings.cpp position.cpp problem.cpp reach.cpp
    reduce.cpp reduction.cpp rewriter.cpp rulebook.cpp search.cpp select.cpp theory_solver.cpp trace.cpp
  USES valley_program)
