valley_library(complete
  SOURCES
    ac_rewriter.cpp ac_terms.cpp instances.cpp replacement.cpp syntactic_rewriter.cpp
    alphabet.cpp arithmetic.cpp checker.cpp clause.cpp complete.cpp congruence.cpp contraction.cpp derivations.cpp
    discrimination_tree.cpp divergence.cpp expansion.cpp explain.cpp extraction.cpp fingerprint_index.cpp
    ground_joinability.cpp naming.cpp order_source.cpp passive.cpp portfolio.cpp premises.cpp prove.cpp rewriter.cpp
    saturation.cpp show_proof.cpp strategy.cpp subsumption.cpp system.cpp theory.cpp typing.cpp unifier.cpp
    valley_search.cpp
  USES valley_order)
