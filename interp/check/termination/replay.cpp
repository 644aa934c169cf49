#include "interp/check/termination/replay.hpp"

#include <algorithm>

#include "interp/check/functionals.hpp"
#include "interp/check/values.hpp"
#include "lang/term/match_modulo.hpp"

namespace valley::check {
namespace {

class Replayer {
 public:
  Replayer(System& system, Stepper& stepper, const Unravelling& unravelling, Term start)
      : system_(system), stepper_(stepper), tests_(unravelling.tests), start_(start), current_(start) {}

  std::optional<Loop> run(std::span<const Move> moves) {
    if (moves.empty() || holds_test(start_) || !infer_types(system_, {&start_, 1})) return std::nullopt;
    loop_ = {.terms = {start_}, .rule = moves.front().rule.source};
    for (const Move& move : moves) {
      if (!take(move)) return std::nullopt;
      // To enter a lambda changes nothing that is shown.
      const bool is_silent = move.rule.left && move.rule.right.is_application() &&
                             system_[move.rule.right.symbol()].origin == Origin::Lambda &&
                             system_.is_built_in(move.rule.source);
      if (!holds_test(current_) && !is_silent) loop_.terms.push_back(current_);
    }
    return find_again(current_, false) ? std::optional(loop_) : std::nullopt;
  }

 private:
  bool is_test(Term term) const { return term.is_application() && tests_.contains(term.symbol()); }
  bool holds_test(Term term) const {
    return has_subterm(term, [&](Term part) { return is_test(part); });
  }
  std::size_t open_arguments(Term term) const { return is_test(term) ? tests_.at(term.symbol()) : term.arity(); }

  bool chooses(Term term) const { return callers_through_apply(system_, SymbolSet(builtin::kChoice)).meets(term); }

  bool take(const Move& move) {
    Term redex = current_;
    for (const std::uint32_t argument : move.position) {
      if (argument >= open_arguments(redex)) return false;
      redex = redex[argument];
    }
    system_.tick(current_.size());
    const Term result = move.rule.left                ? contract(move.rule, redex)
                        : system_.is_primitive(redex) ? stepper_.compute(redex)
                                                      : Term();
    if (result) current_ = replace_at(system_.terms(), current_, move.position, result);
    return static_cast<bool>(result);
  }

  Term contract(const Arrow& rule, Term redex) {
    Substitution matcher;
    if (rule.is_estimate || !match(rule.left, redex, matcher)) return {};
    if (std::ranges::any_of(redex.arguments(), [&](Term argument) { return holds_test(argument); })) return {};
    const Rule& source = system_.rules()[rule.source];
    if (source.otherwise && !is_test(redex) && !stepper_.is_left_to_otherwise(system_.modulo().canonical(redex)))
      return {};
    for (const Term variable : variables_of(rule.right)) {
      const Term image = matcher[variable.variable()];
      if (image && occurrences_in(rule.right, variable) > 1 && chooses(image)) return {};
      if (image) continue;
      // In Valley such a variable is solved for. In other formats it stands for any term of its sort.
      if (system_.source().notation == Notation::Valley) return {};
      if (source.variables[variable.variable()].type != system_[start_.symbol()].result) return {};
      matcher.bind(variable.variable(), start_);
      loop_.is_chosen = true;
    }
    return matcher.apply(system_.terms(), rule.right);
  }

  bool find_again(Term term, bool is_in_condition) {
    system_.tick();
    if (repeats(system_, start_, term) && !holds_test(term)) {
      loop_.again = term;
      loop_.is_in_condition = is_in_condition;
      return true;
    }
    return std::ranges::any_of(term.arguments().first(open_arguments(term)),
                               [&](Term argument) { return find_again(argument, is_in_condition || is_test(term)); });
  }

  System& system_;
  Stepper& stepper_;
  const std::unordered_map<SymbolId, std::uint32_t>& tests_;
  Term start_;
  Term current_;
  Loop loop_;
};

}  // namespace

std::optional<Loop> replay(System& system, Stepper& stepper, const Unravelling& unravelling, Term start,
                           std::span<const Move> moves) {
  return Replayer(system, stepper, unravelling, start).run(moves);
}

bool repeats(System& system, Term general, Term term) {
  Substitution matcher;
  if (clash(system, general, term)) return false;
  if (!system.has_theories()) return match(general, term, matcher);
  const Modulo& modulo = system.modulo();
  return each_extended_match(modulo, modulo.canonical(general), modulo.canonical(term), matcher,
                             [](Term) { return true; });
}

}  // namespace valley::check
