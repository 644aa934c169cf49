// A program's rules in the form that the rewriter applies, prepared when a function is first called.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "interp/rewrite/critical_pair.hpp"
#include "interp/rewrite/reach.hpp"
#include "interp/rewrite/shapes.hpp"
#include "lang/program/program.hpp"
#include "lang/term/modulo.hpp"

namespace valley {

namespace ac {
class Library;
}

/// A left-linear rule: `f(x, x) -> r` has become `f(x, y) -> r if x = y`.
struct LinearRule {
  const Rule* source = nullptr;
  Rule linear;
  /// It has extra variables.
  bool searches = false;
  /// Every solution of its conditions gives the same result.
  bool determined = true;
  /// How many of the conditions, at the start, stand for repeated variables.
  std::size_t repetitions = 0;
};

struct Definition {
  std::vector<LinearRule> ordinary;
  std::vector<LinearRule> otherwise;
  bool constructor_based = true;
  /// Of a long table of rules that all look at their first argument: the ordinary ones, by `key_of` their pattern
  /// there.
  std::unordered_map<std::uint64_t, std::vector<const LinearRule*>> table;
};

/// The same for all terms that have the same symbol or literal at their root.
std::uint64_t key_of(Term term);

/// How two rules of one function relate where their left sides meet.
enum class Overlap : std::uint8_t {
  /// No call matches both.
  None,
  /// They give the same result.
  Trivial,
  /// Their conditions may well exclude each other.
  Guarded,
  Conflicting,
};

class Rulebook {
 public:
  explicit Rulebook(const Program& program);

  const Program& program() const { return program_; }
  const Definition& definition(SymbolId symbol);
  Overlap overlap(const LinearRule& earlier, const LinearRule& later);

  /// Whether a left side has the symbol below its root, so that a pattern can match a stuck call of it.
  bool is_nested(SymbolId symbol);

  /// Whether two rules of the symbol overlap at the root in a pair that is neither trivial nor `harmless`.
  /// Where there are too many pairs to look at, it says yes. The pairs go into `terms`.
  bool is_ambiguous(SymbolId symbol, TermStore& terms, const std::function<bool(const CriticalPair&)>& harmless = {});

  /// Whether it is `?`, or one of its own rules has extra variables.
  bool chooses_itself(SymbolId symbol) const;
  /// Whether a call may have several values: by `?`, by extra variables or, if all rules are followed, by an overlap.
  bool may_choose(SymbolId symbol, bool all_rules);
  bool may_choose(Term term) { return choices_.find(term).has_value(); }

  const Theories& theories() const { return theories_; }
  /// Whether evaluating the term can lead to a C or AC symbol.
  bool is_modulo(Term term) { return !theories_.is_empty() && commuting_.find(term); }
  /// The rules as evaluation modulo C and AC wants them, with its memory. They are made anew after `drop_library`.
  std::shared_ptr<ac::Library> library();
  void drop_library() { library_.reset(); }

  /// What agreement.hpp has found out.
  std::unordered_map<SymbolId, bool> seen_to_choose;

 private:
  LinearRule prepare(const Rule& rule);

  const Program& program_;
  TermStore terms_;
  std::unordered_map<SymbolId, Definition> definitions_;
  std::map<std::pair<const LinearRule*, const LinearRule*>, Overlap> overlaps_;
  std::optional<std::unordered_set<SymbolId>> nested_;
  Reach choices_;
  Reach ambiguities_;
  Theories theories_;
  Reach commuting_;
  std::shared_ptr<ac::Library> library_;
};

}  // namespace valley
