#include "interp/rewrite/overlap_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "interp/rewrite/discrimination_tree.hpp"
#include "interp/rewrite/join.hpp"
#include "lang/program/show.hpp"
#include "lang/syntax/report.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/integer.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

/// What keeps the time linear where thousands of rules all overlap.
constexpr std::size_t kPartnersPerPosition = 16;
constexpr std::size_t kEffortPerSymbol = 64;
constexpr std::size_t kInitialEffort = 1'000'000;
constexpr std::size_t kWarningsPerFunction = 3;
/// A left side that is larger than this is left out.
constexpr std::uint32_t kLargestPattern = 5000;
/// So is a pair that is larger than this. As a tree, a unifier can be exponential in the patterns.
constexpr std::uint32_t kLargestPair = 4 * kLargestPattern;
constexpr std::uint32_t kLargestGuard = 24;

class OverlapFinder {
 public:
  explicit OverlapFinder(const Program& program)
      : program_(program), terms_(&program.terms), rules_(program), joiner_(rules_, terms_) {}

  std::vector<Diagnostic> run() {
    const auto count = static_cast<std::uint32_t>(program_.rules().size());
    std::vector<std::uint32_t> nesting;
    for (std::uint32_t index = 0; index < count; ++index) {
      const Rule& rule = program_.rules()[index];
      if (program_.signature[rule.left.symbol()].origin != Origin::Declared) continue;
      const Term left = rule.left;
      if (left.size() > kLargestPattern) continue;
      symbols_left_ += kEffortPerSymbol * left.size();
      DiscriminationTree& earlier = rule.otherwise ? otherwise_ : ordinary_;
      compare(earlier, index, left, {});
      earlier.insert(left, index);
      if (!rule.otherwise && !is_constructor_based(program_, rule)) nesting.push_back(index);
    }
    for (const std::uint32_t index : nesting) {
      visit_positions(program_.rules()[index].left, [&](Term part, const Position& position) {
        // A sum is in normal form before a pattern above it looks at it.
        if (!position.empty() && rules_.theories().is_sum(part)) return false;
        if (!position.empty() && part.is_application() && !program_.is_free(part.symbol())) {
          compare(ordinary_, index, part, position);
        }
        return !rules_.theories().is_sum(part);
      });
    }
    std::vector<Diagnostic> warnings;
    for (auto& [index, warning] : warnings_) warnings.push_back(std::move(warning));
    return warnings;
  }

 private:
  void compare(const DiscriminationTree& others, std::uint32_t outer, Term part, const Position& position) {
    std::size_t partners = 0;
    effort_ += kEffortPerSymbol * part.size();
    others.visit_unifiable(part, effort_, [&](std::uint32_t inner) {
      const std::uint32_t later = std::max(outer, inner);
      std::size_t& given = warnings_of_[program_.rules()[later].left.symbol()];
      if (given == kWarningsPerFunction || warnings_.contains(later)) return false;
      const bool same_result = position.empty() && program_.rules()[outer].right.is_ground() &&
                               program_.rules()[outer].right == program_.rules()[inner].right;
      if (!same_result && check(outer, position, inner)) ++given;
      return ++partners < kPartnersPerPosition;
    });
  }

  /// True if it warns.
  bool check(std::uint32_t outer, const Position& position, std::uint32_t inner) {
    if (joiner_.is_spent()) return false;
    const Rule& first = program_.rules()[outer];
    const Rule& second = program_.rules()[inner];
    if (has_extra_variables(first) || has_extra_variables(second)) return false;
    const std::size_t symbols = std::size_t{first.left.size()} + second.left.size();
    if (symbols > symbols_left_) return false;
    symbols_left_ -= symbols;
    std::optional<CriticalPair> pair = superpose(terms_, first, position, second);
    if (!pair || pair->is_trivial() || pair->peak.size() > kLargestPair) return false;
    if (first.conditions.empty() != second.conditions.empty()) try_small_integers(*pair, first, second);
    if (!all_hold(pair->conditions)) return false;
    if (chooses(pair->outer) || chooses(pair->inner)) return false;

    const Term outer_result = joiner_.normal_form(pair->outer);
    const Term inner_result = joiner_.normal_form(pair->inner);
    if (outer_result && inner_result ? outer_result == inner_result : !joiner_.is_thorough()) return false;
    // Sums can be split in many ways, whose results often join only by induction.
    const bool is_modulo = rules_.theories().occur_in(pair->peak);
    if (is_modulo && (holds_call(outer_result) || holds_call(inner_result))) return false;
    if (outer_result) pair->outer = outer_result;
    if (inner_result) pair->inner = inner_result;
    warnings_[std::max(outer, inner)] = describe(*pair, first, second, position.empty(), outer >= inner);
    return true;
  }

  /// A guarded rule before one without a guard is most often meant to fall through. This looks for an instance that
  /// shows it, where the conditions are about one integer.
  void try_small_integers(CriticalPair& pair, const Rule& outer, const Rule& inner) {
    std::vector<Term> sides;
    for (const Condition& condition : pair.conditions) sides.insert(sides.end(), {condition.left, condition.right});
    const Term all = terms_.apply(builtin::kList, sides);
    const std::vector<Term> open = variables_of(all);
    if (open.size() != 1 || all.size() > kLargestGuard) return;
    const std::size_t number = open[0].variable();
    const Term type =
        (number < outer.variables.size() ? outer.variables[number] : inner.variables[number - outer.variables.size()])
            .type;
    if (!type || !type.is(builtin::kInt)) return;
    std::vector<mpz_class> centres{0};
    visit_subterms(all, [&](Term part) {
      if (part.is_integer() && !part.magnitude().empty()) centres.push_back(integer_value(part));
      return true;
    });
    const Modulo modulo(rules_.theories(), terms_);
    for (const mpz_class& centre : centres) {
      for (const int step : {0, 1, -1}) {
        Substitution value;
        value.bind(number, integer_term(terms_, centre + step));
        CriticalPair instance{value.apply(terms_, pair.peak), value.apply(terms_, pair.outer),
                              value.apply(terms_, pair.inner), instances(modulo, pair.conditions, value)};
        if (!all_hold(instance.conditions) || joiner_.joins(instance)) continue;
        pair = std::move(instance);
        return;
      }
    }
  }

  bool all_hold(const std::vector<Condition>& conditions) {
    return std::ranges::all_of(conditions, [&](const Condition& condition) { return holds(condition); });
  }

  bool holds(const Condition& condition) {
    if (condition.kind != Condition::Kind::Join || !condition.left.is_ground() || !condition.right.is_ground()) {
      return false;
    }
    return !chooses(condition.left) && joiner_.joins({.outer = condition.left, .inner = condition.right});
  }

  /// No term, for a result that was not reached, counts as a call.
  bool holds_call(Term term) const {
    return !term || has_subterm(term, [&](Term part) {
      return part.is_application() && program_.signature[part.symbol()].kind == SymbolKind::Function &&
             !builds_values_modulo(program_, part.symbol());
    });
  }

  bool chooses(Term term) { return choices_.find(term).has_value(); }

  /// About an argument of `rule` that is a variable with nearly the name of a constructor, where `other` has one.
  std::optional<std::string> misspelling(const Rule& rule, const Rule& other) const {
    for (std::size_t place = 0; place < std::min(rule.left.arity(), other.left.arity()); ++place) {
      const Term pattern = other.left[place];
      if (!rule.left[place].is_variable() || !pattern.is_application()) continue;
      if (program_.signature[pattern.symbol()].kind != SymbolKind::Constructor) continue;
      const std::string& name = rule.variables[rule.left[place].variable()].name;
      Speller speller(name);
      for (const SymbolId sibling : program_.signature.siblings(pattern.symbol())) {
        if (program_.signature[sibling].arity == 0) speller.consider(program_.signature[sibling].name);
      }
      if (const Notes found = speller.suggestion(); !found.empty())
        return fmt::format("`{}` is a variable: {}", name, found[0]);
    }
    return std::nullopt;
  }

  Diagnostic describe(const CriticalPair& pair, const Rule& outer, const Rule& inner, bool at_root,
                      bool outer_is_later) const {
    std::vector<Variable> variables = outer.variables;
    variables.insert(variables.end(), inner.variables.begin(), inner.variables.end());
    std::unordered_set<std::string> names;
    for (Variable& variable : variables) {
      while (variable.name != "_" && !names.insert(variable.name).second) variable.name += '\'';
    }
    const auto text = [&](Term term) { return show_briefly(program_, term, variables); };
    const Rule& later = outer_is_later ? outer : inner;
    const Rule& earlier = outer_is_later ? inner : outer;

    Diagnostic warning{.severity = Severity::Warning, .span = later.span};
    warning.message = fmt::format("two rules apply to `{}`, with different results", text(pair.peak));
    warning.notes = {
        fmt::format("the rule for `{}` gives `{}`", show_briefly(program_, earlier.left, earlier.variables),
                    text(outer_is_later ? pair.inner : pair.outer)),
        fmt::format("this rule gives `{}`", text(outer_is_later ? pair.outer : pair.inner))};
    if (const std::optional<std::string> note = at_root ? misspelling(later, earlier) : std::nullopt) {
      warning.notes.push_back(*note);
    } else if (const std::optional<std::string> other = at_root ? misspelling(earlier, later) : std::nullopt) {
      warning.notes.push_back(*other);
    } else if (at_root && !later.otherwise) {
      warning.notes.emplace_back(
          "end this rule with `otherwise` if it is for the remaining cases, or write `?` if a choice is meant");
    }
    return warning;
  }

  const Program& program_;
  TermStore terms_;
  Rulebook rules_;
  Joiner joiner_;
  Reach choices_{program_, [](SymbolId symbol) { return symbol == builtin::kChoice; }};
  DiscriminationTree ordinary_;
  DiscriminationTree otherwise_;
  std::size_t effort_ = kInitialEffort;
  /// How many symbols of left sides may yet be unified.
  std::size_t symbols_left_ = kInitialEffort / 4;
  /// By the index of the later rule.
  std::map<std::uint32_t, Diagnostic> warnings_;
  std::unordered_map<SymbolId, std::size_t> warnings_of_;
};

}  // namespace

std::vector<Diagnostic> overlap_warnings(const Program& program) {
  std::vector<Diagnostic> warnings;
  on_deep_stack([&] { warnings = OverlapFinder(program).run(); });
  return warnings;
}

}  // namespace valley
