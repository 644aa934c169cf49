// What all the passes of one load share. They run in this order, for each module:
//
//   declare   items -> the symbols of a Scope
//   resolve   a rule's syntax -> a Clause, in which every name has its meaning
//   infer     the types of all clauses, and so the meaning of their numerals
//   lift      a Clause -> first-order rules of the Program
#pragma once

#include "lang/program/families.hpp"
#include "lang/program/numerals.hpp"
#include "lang/program/program.hpp"
#include "lang/syntax/report.hpp"
#include "lang/syntax/sources.hpp"
#include "lang/syntax/tree.hpp"

namespace valley {

struct Context {
  Sources& sources;
  Program& program;
  Report report;
  Arena arena;
  Families families{program};
  Numerals numerals{program};
};

}  // namespace valley
