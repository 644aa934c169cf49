// Whether two rules of one function can disagree.
#pragma once

#include "lang/program/program.hpp"

namespace valley {

/// A Boolean term as `key` or its negation, so that `a >= b`, `not(a < b)` and `b > a` are seen to be one question.
struct Question {
  Term key;
  bool negated = false;
};

Question question_of(const Program& program, TermStore& terms, Term term);

/// False only if the rules surely agree: no call matches both, or their results are the same there, or their
/// conditions cannot hold together.
bool may_conflict(const Program& program, TermStore& terms, const Rule& first, const Rule& second);

}  // namespace valley
