// What the readers of phrases share.
#pragma once

#include <span>

#include "lang/formats/phrase.hpp"
#include "lang/formats/vocabulary.hpp"
#include "lang/program/load.hpp"
#include "lang/syntax/report.hpp"

namespace valley {

struct Reading {
  Sources& sources;
  Program& program;
  Report report{};
  Arena arena{};
  Vocabulary vocabulary{program};

  /// Each condition is a pair of phrases. A rule whose left side is a variable can only be an equation.
  void add_rule(Span span, const Phrase& left, const Phrase& right,
                std::span<const std::pair<const Phrase*, const Phrase*>> conditions);
};

/// Each reads file 0 into the program, and reports or throws its faults.
void read_trs(Reading& reading);
void read_ari(Reading& reading);
void read_tptp(Reading& reading);
void read_tip(Reading& reading);

/// Two binders may have used one name. The later gets `mark` and a number after it.
void name_variables_apart(std::span<Variable> variables, char mark);

/// Adds the statement that `file` holds, whose terms are in prefix form.
void read_statement(Reading& reading, std::uint32_t file);

/// The first input is for `read`. Each further one holds a statement.
Loaded load_phrases(std::span<const Input> inputs, void (*read)(Reading&));

}  // namespace valley
