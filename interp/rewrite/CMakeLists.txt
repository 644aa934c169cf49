valley_library(rewrite
  SOURCES
    agreement.cpp builtins.cpp condition_search.cpp constraints.cpp critical_pair.cpp discrimination_tree.cpp
    evaluate.cpp goals.cpp graph.cpp join.cpp lazy_solver.cpp matching.cpp narrowing.cpp narrowing_modulo.cpp nodes.cpp
    overlap_warnings.cpp peano_model.cpp position.cpp problem.cpp reach.cpp reduce.cpp reduction.cpp rewriter.cpp
    rulebook.cpp search.cpp select.cpp shapes.cpp solve.cpp step_name.cpp theory_solver.cpp trace.cpp
    ac/bag.cpp ac/builtins.cpp ac/conditions.cpp ac/draft.cpp ac/evaluate.cpp ac/library.cpp ac/match.cpp ac/node.cpp
    ac/offload.cpp ac/otherwise.cpp ac/parallel.cpp ac/planner.cpp ac/pool.cpp ac/quote.cpp ac/reduce.cpp ac/run.cpp
    ac/stepwise.cpp ac/strictness.cpp ac/sums.cpp
    explain/derivation_graph.cpp explain/diagnosis.cpp explain/lazy_tree.cpp explain/reducts.cpp
    explain/theory_tree.cpp explain/tree_drawing.cpp
  USES valley_program)
