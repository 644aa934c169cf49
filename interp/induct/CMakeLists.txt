valley_library(induct
  SOURCES
    arithmetic.cpp attempt.cpp backjumping.cpp builtins.cpp catalogue.cpp checker.cpp conjecture.cpp counterexample.cpp
    definitions.cpp difference.cpp elimination.cpp enumeration.cpp explainer.cpp exploration.cpp familiar.cpp
    generators.cpp graph.cpp hypotheses.cpp inquiry.cpp interpreter.cpp lazy_terms.cpp polynomial.cpp proof.cpp
    relevance.cpp residue.cpp saturation.cpp search.cpp show_proof.cpp specialise.cpp splits.cpp stand_ins.cpp
    tester.cpp theory.cpp totality.cpp triggers.cpp typing.cpp
  USES valley_check)
