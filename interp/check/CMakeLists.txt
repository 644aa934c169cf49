valley_library(check
  SOURCES
    analysis.cpp arithmetic.cpp cap.cpp cases.cpp check.cpp closedness.cpp components.cpp confluence.cpp coverage.cpp
    divergence.cpp division.cpp engine.cpp exhaustiveness.cpp functionals.cpp guarantees.cpp linear.cpp orthogonality.cpp
    overlaps.cpp stepper.cpp system.cpp termination/arctic.cpp termination/calls.cpp termination/direct.cpp
    termination/formula.cpp termination/inversion.cpp termination/loops.cpp termination/ordering.cpp
    termination/orientation.cpp termination/pairs.cpp termination/polynomials.cpp termination/projection.cpp
    termination/refinement.cpp termination/replay.cpp termination/report.cpp termination/schedule.cpp
    termination/size_change.cpp termination/sizes.cpp termination/termination.cpp termination/trs.cpp termination/uncurrying.cpp
    termination/weighted_path.cpp values.cpp wording.cpp
  USES valley_complete valley_rewrite)
