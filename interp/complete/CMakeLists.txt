valley_library(complete
  SOURCES
    ac_rewriter.cpp ac_terms.cpp alphabet.cpp arithmetic.cpp checker.cpp clause.cpp complete.cpp congruence.cpp
    contraction.cpp contradiction.cpp derivations.cpp discrimination_tree.cpp divergence.cpp doubts.cpp expansion.cpp
    explain.cpp extraction.cpp fingerprint_index.cpp ground_joinability.cpp instances.cpp naming.cpp order_source.cpp
    passive.cpp portfolio.cpp premises.cpp prove.cpp replacement.cpp rewriter.cpp saturation.cpp show_proof.cpp
    strategy.cpp subsumption.cpp syntactic_rewriter.cpp system.cpp theory.cpp typing.cpp unifier.cpp valley_search.cpp
  USES valley_order)
