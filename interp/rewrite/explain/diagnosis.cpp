#include "interp/rewrite/explain/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "interp/rewrite/rulebook.hpp"
#include "interp/rewrite/step_name.hpp"
#include "lang/program/show.hpp"
#include "lang/program/unfold.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/match_modulo.hpp"
#include "lang/term/subterms.hpp"

namespace valley::explain {
namespace {

constexpr std::size_t kMostCalls = 12;
constexpr std::size_t kMostRules = 12;
constexpr std::size_t kLongestQuote = 80;
/// The term of `p <- t` need not have a normal form.
constexpr std::uint64_t kStepsForPattern = 1'000'000;

/// A part of an argument that is not what the pattern has in its place.
struct Mismatch {
  std::size_t argument = 0;
  Term pattern;
  Term found;
  /// Of a repeated variable: what it stood for at first.
  Term earlier;
};

class Diagnoser {
 public:
  explicit Diagnoser(const Evaluation& evaluation)
      : on_(evaluation),
        program_(evaluation.program),
        rules_(program_),
        modulo_(rules_.theories(), on_.terms, [this] { on_.budget.check(on_.terms.bytes()); }) {}

  std::vector<Diagnosis> run(Term normal_form) {
    unknowns_ = variable_bound(normal_form);
    find_calls(normal_form);
    std::vector<Diagnosis> diagnoses;
    // Testing a condition may find more calls.
    while (diagnoses.size() < calls_.size()) {
      const Term call = calls_[diagnoses.size()];
      diagnoses.push_back({show_briefly(program_, call, on_.variables), reasons_for(call)});
    }
    return diagnoses;
  }

 private:
  bool is_stuck(Term term) const {
    return term.is_application() && program_.signature[term.symbol()].kind == SymbolKind::Function &&
           !term.is(builtin::kNumeral) && !builds_values_modulo(program_, term.symbol());
  }

  void find_calls(Term root) {
    std::vector<std::pair<Term, std::size_t>> path{{root, 0}};
    while (!path.empty() && calls_.size() < kMostCalls) {
      const auto [term, next] = path.back();
      ++path.back().second;
      if (next == term.arity()) {
        if (is_stuck(term) && std::ranges::count(calls_, term) == 0) calls_.push_back(term);
        path.pop_back();
      } else if (term[next].arity() == 0 || visited_.insert(term[next]).second) {
        path.emplace_back(term[next], 0);
      }
      modulo_.tick();
    }
  }

  std::vector<std::string> reasons_for(Term call) {
    const Symbol& symbol = program_.signature[call.symbol()];
    if (symbol.builtin != Builtin::None) return {reason_for_builtin(call, symbol.builtin)};
    if (symbol.origin == Origin::If) return {"its condition is " + described(call[0])};
    const std::span<const std::uint32_t> places = program_.rules_of(call.symbol());
    std::vector<std::string> reasons;
    for (const std::uint32_t place : places.first(std::min(places.size(), kMostRules))) {
      const Rule& rule = program_.rules()[place];
      reasons.push_back(show_rule_name(program_, rule, &on_.sources) + ": " + reason_for_rule(rule, call));
    }
    if (places.size() > kMostRules) reasons.push_back(fmt::format("and {} more", places.size() - kMostRules));
    if (places.empty()) reasons.push_back(fmt::format("`{}` has no rules", show_name(program_, call.symbol())));
    const auto defines = [&](const Rule& each) { return each.left.is(call.symbol()) || each.right.is(call.symbol()); };
    if (std::ranges::any_of(program_.equations, defines)) {
      reasons.emplace_back("an equation is used only after `complete`, and only where it makes the term smaller");
    }
    return reasons;
  }

  std::string reason_for_builtin(Term call, Builtin builtin) const {
    if (builtin == Builtin::Apply) return "the function is " + described(call[0]);
    for (std::size_t place = 0; place < call.arity(); ++place) {
      Term obstacle;
      visit_subterms(call[place], [&](Term part) {
        if (!obstacle && (part.is_variable() || is_stuck(part))) obstacle = part;
        return !obstacle;
      });
      if (!obstacle) continue;
      return fmt::format("argument {} {} {}", place + 1, obstacle == call[place] ? "is" : "has", described(obstacle));
    }
    if (builtin == Builtin::Divide || builtin == Builtin::Modulo) return "argument 2 is `0`, and nothing divides by 0";
    return "these values cannot be compared";
  }

  std::string reason_for_rule(const Rule& rule, Term call) {
    Substitution matcher;
    if (rules_.theories().occur_in(rule.left)) {
      const auto any = [](Term /*rest*/) { return true; };
      if (!each_extended_match(modulo_, modulo_.canonical(rule.left), modulo_.canonical(call), matcher, any)) {
        return "the left side does not match, in any order of the arguments that commute";
      }
    } else {
      std::vector<Mismatch> mismatches;
      for (std::size_t i = 0; i < call.arity(); ++i) compare({i, rule.left[i], call[i]}, matcher, mismatches);
      if (!mismatches.empty()) return reason_for_mismatch(rule, call, mismatches);
    }
    if (std::optional<std::string> reason = reason_in_conditions(rule, matcher)) return *reason;
    return rule.otherwise ? "`otherwise` waits, since another rule may apply once more is known"
                          : "it waits for an earlier rule, which may apply once more is known";
  }

  void compare(Mismatch place, Substitution& matcher, std::vector<Mismatch>& mismatches) {
    check_depth();
    if (place.pattern.is_variable()) {
      place.earlier = matcher[place.pattern.variable()];
      if (!place.earlier) return matcher.bind(place.pattern.variable(), place.found);
      if (modulo_.canonical(place.earlier) != modulo_.canonical(place.found)) mismatches.push_back(place);
      return;
    }
    if (place.pattern == place.found && place.found.is_ground()) return;
    const bool are_numerals = place.pattern.is(builtin::kNumeral) && place.found.is(builtin::kNumeral);
    const Term pattern = unfold_numeral(program_.signature, on_.terms, place.pattern);
    const Term found = unfold_numeral(program_.signature, on_.terms, place.found);
    if (are_numerals || !pattern.is_application() || !found.is(pattern.symbol())) return mismatches.push_back(place);
    for (std::size_t i = 0; i < found.arity(); ++i)
      compare({place.argument, pattern[i], found[i]}, matcher, mismatches);
  }

  /// A clash of two constructors says more than a part that is not known.
  std::string reason_for_mismatch(const Rule& rule, Term call, const std::vector<Mismatch>& mismatches) const {
    const auto is_clash = [&](const Mismatch& each) { return !each.found.is_variable() && !is_stuck(each.found); };
    const auto clash = std::ranges::find_if(mismatches, is_clash);
    const auto& [argument, pattern, found, earlier] = clash == mismatches.end() ? mismatches.front() : *clash;
    const std::string wanted = show_briefly(program_, pattern, rule.variables, kLongestQuote);
    if (earlier) return fmt::format("`{}` would have to be both {} and {}", wanted, quoted(earlier), quoted(found));
    const Symbol& function = program_.signature[call.symbol()];
    const std::size_t number = argument + 1 - (function.origin == Origin::Lambda ? function.captured : 0);
    return fmt::format("{} {} {}, where the pattern has `{}`",
                       function.origin == Origin::Let ? "the value" : fmt::format("argument {}", number),
                       found == call[argument] ? "is" : "has", described(found), wanted);
  }

  /// Nothing if they all hold.
  std::optional<std::string> reason_in_conditions(const Rule& rule, Substitution& matcher) {
    for (auto condition = rule.conditions.begin(); condition != rule.conditions.end(); ++condition) {
      const bool is_match = condition->kind == Condition::Kind::Match;
      const Term right = value_of(condition->right, matcher, is_match);
      const Term left = is_match ? condition->left : value_of(condition->left, matcher, false);
      if (!left || !right || rules_.theories().occur_in(rule.left)) {
        std::vector<std::string> rest;
        for (const Condition& each : std::span(condition, rule.conditions.end())) {
          rest.push_back(show_condition(program_, each, rule.variables));
        }
        return fmt::format("no way was found to satisfy `{}`", fmt::join(rest, ", "));
      }
      if (holds(condition->kind, left, right, matcher)) continue;
      find_calls(right);
      const std::string name = fmt::format("the condition `{}`", show_condition(program_, *condition, rule.variables));
      if (is_match) return fmt::format("in {}, the value is {}", name, described(right));
      find_calls(left);
      if (condition->right.is(builtin::kTrue)) return fmt::format("{} is {}", name, described(left));
      return fmt::format("in {}, the sides are {} and {}", name, quoted(left), quoted(right));
    }
    return std::nullopt;
  }

  bool holds(Condition::Kind kind, Term left, Term right, Substitution& matcher) {
    if (kind == Condition::Kind::Join) return modulo_.canonical(left) == modulo_.canonical(right);
    if (kind == Condition::Kind::Differ) return left != right && left.is_ground() && right.is_ground();
    if (rules_.theories().occur_in(left)) {
      return match(modulo_, modulo_.canonical(left), modulo_.canonical(right), matcher);
    }
    std::vector<Mismatch> mismatches;
    compare({0, left, right}, matcher, mismatches);
    return mismatches.empty();
  }

  /// No term if it has no single value: it has variables to solve for, makes choices, or may be infinite.
  Term value_of(Term side, const Substitution& matcher, bool is_lazy) {
    const auto is_bound = [&](Term variable) { return static_cast<bool>(matcher[variable.variable()]); };
    if (!std::ranges::all_of(variables_of(side), is_bound)) return {};
    const Term term = modulo_.nested(matcher.apply(on_.terms, side));
    if (rules_.may_choose(term)) return {};
    if (!is_lazy) return on_.engine.evaluate(term, unknowns_, on_.terms, on_.budget);
    Limits limits = on_.budget.limits();
    limits.seconds -= on_.budget.seconds();
    limits.steps = kStepsForPattern;
    Budget brief(limits);
    try {
      return on_.engine.evaluate(term, unknowns_, on_.terms, brief);
    } catch (const LimitReached&) {
      on_.budget.check(0);
      return {};
    }
  }

  std::string quoted(Term term) const {
    return fmt::format("`{}`", show_briefly(program_, term, on_.variables, kLongestQuote));
  }

  std::string described(Term term) const {
    return (term.is_variable() ? "the unknown " : is_stuck(term) ? "the stuck call " : "") + quoted(term);
  }

  const Evaluation& on_;
  const Program& program_;
  Rulebook rules_;
  Modulo modulo_;
  std::uint32_t unknowns_ = 0;
  std::vector<Term> calls_;
  std::unordered_set<Term> visited_;
};

}  // namespace

std::vector<Diagnosis> diagnose(const Evaluation& evaluation, Term normal_form) {
  return Diagnoser(evaluation).run(normal_form);
}

}  // namespace valley::explain
