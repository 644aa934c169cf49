#include "interp/induct/definitions.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"

namespace valley::induct {
namespace {

/// An `otherwise` rule is split no further after this many steps.
constexpr std::size_t kMostSplits = 5000;

/// Brings a rule to a form with linear patterns of free constructors, in the left side and in each condition.
class Lineariser {
 public:
  Lineariser(Law& law, Catalogue& catalogue)
      : law_(law),
        catalogue_(catalogue),
        theory_(catalogue.theory()),
        next_place_(static_cast<std::uint32_t>(law.variables.size())) {}

  /// False if a condition must search for its variables.
  bool run() {
    const std::vector<Equality> written = std::exchange(law_.conditions, {});
    std::vector<Term> patterns;
    for (const Term argument : law_.left.arguments()) patterns.push_back(linear(argument));
    law_.left = theory_.terms.apply(law_.left.symbol(), patterns);
    flush();
    for (Equality condition : written) {
      if (!theory_.is_pattern(condition.right)) std::swap(condition.left, condition.right);
      if (!add(condition) && !add({condition.right, condition.left})) return false;
    }
    law_ = theory_.canonical(law_);
    return true;
  }

  /// Whether it reached that form, in which a clash shows that the rule fails.
  bool is_plain() const { return is_plain_; }
  bool looks_into_sort() const { return looks_into_sort_; }

 private:
  bool is_abstract(SortId sort) const { return theory_.sorts[sort].kind == Sort::Kind::Abstract; }

  bool is_bound(Term term) const {
    return std::ranges::all_of(variables_of(term), [&](Term variable) { return bound_.contains(variable); });
  }

  bool add(Equality condition) {
    if (!is_bound(condition.left) || (!is_bound(condition.right) && !theory_.is_pattern(condition.right))) return false;
    const bool takes_apart = theory_.is_pattern(condition.right) && !condition.right.is_literal() &&
                             (condition.right.is_ground() || !is_bound(condition.right));
    if (takes_apart) {
      law_.conditions.push_back({condition.left, linear(condition.right)});
    } else {
      test(condition.left, condition.right);
    }
    flush();
    return true;
  }

  Term linear(Term pattern) {
    check_depth();
    if (pattern.is_variable() && bound_.insert(pattern).second) return pattern;
    if (!pattern.is_application()) {
      const Term stand_in = theory_.variable(next_place_++, theory_.sort_of(pattern));
      bound_.insert(stand_in);
      test(stand_in, pattern);
      return stand_in;
    }
    is_plain_ = is_plain_ && theory_.is_free(pattern);
    looks_into_sort_ = looks_into_sort_ || is_abstract(theory_.sort_of(pattern));
    std::vector<Term> parts;
    for (const Term part : pattern.arguments()) parts.push_back(linear(part));
    return theory_.terms.apply(pattern.symbol(), parts);
  }

  void test(Term left, Term right) {
    const SortId sort = theory_.sort_of(left);
    looks_into_sort_ = looks_into_sort_ || is_abstract(sort) ||
                       std::ranges::any_of(theory_.sorts[sort].parts, [&](SortId part) { return is_abstract(part); });
    const bool is_comparable = theory_.sorts[sort].is_comparable;
    is_plain_ = is_plain_ && is_comparable;
    tests_.push_back(is_comparable ? Equality{catalogue_.compare(builtin::kEqual, left, right), theory_.yes}
                                   : Equality{left, right});
  }

  void flush() {
    law_.conditions.insert(law_.conditions.end(), tests_.begin(), tests_.end());
    tests_.clear();
  }

  Law& law_;
  Catalogue& catalogue_;
  Theory& theory_;
  std::uint32_t next_place_;
  std::unordered_set<Term> bound_;
  std::vector<Equality> tests_;
  bool is_plain_ = true;
  bool looks_into_sort_ = false;
};

/// Finds the instances of an `otherwise` rule to which none of the `others` applies. All are in plain form.
class Complement {
 public:
  Complement(Theory& theory, std::span<const Law> others) : theory_(theory), others_(others) {}

  std::vector<Law> of(Law law) {
    next_place_ = static_cast<std::uint32_t>(law.variables.size());
    own_conditions_ = law.conditions.size();
    exclude(std::move(law), 0);
    return std::move(found_);
  }

  bool is_whole() const { return splits_ <= kMostSplits; }

 private:
  void exclude(Law law, std::size_t first) {
    check_depth();
    if (first == others_.size()) {
      std::rotate(law.conditions.begin(), law.conditions.begin() + static_cast<std::ptrdiff_t>(own_conditions_),
                  law.conditions.end());
      return found_.push_back(theory_.canonical(std::move(law)));
    }
    const Law& other = others_[first];
    Binding binding(other.variables.size());
    Term needed;
    if (clashes(other.left, law.left, binding, needed)) return exclude(std::move(law), first + 1);
    if (++splits_ > kMostSplits) return;
    if (!needed) return exclude_by_conditions(std::move(law), first, std::move(binding));
    for (const SymbolId constructor : theory_.sorts[theory_.sort_of(needed)].constructors) {
      const Term pattern = theory_.open(constructor, next_place_);
      exclude(transformed(law, [&](Term term) { return theory_.replace(term, needed, pattern); }), first);
    }
  }

  /// If not, `needed` is a variable of the subject that the pattern looks into, or else the pattern matches.
  static bool clashes(Term pattern, Term subject, Binding& binding, Term& needed) {
    check_depth();
    if (pattern.is_variable() || subject.is_variable()) {
      if (pattern.is_variable()) binding[place_of(pattern)] = subject;
      if (!pattern.is_variable() && !needed) needed = subject;
      return false;
    }
    if (pattern.symbol() != subject.symbol()) return true;
    for (std::size_t i = 0; i < pattern.arity(); ++i) {
      if (clashes(pattern[i], subject[i], binding, needed)) return true;
    }
    return false;
  }

  /// The other rule fails at one of its conditions, after those before it have held.
  void exclude_by_conditions(Law law, std::size_t first, Binding binding) {
    for (const Term variable : others_[first].variables) {
      if (!binding[place_of(variable)])
        binding[place_of(variable)] = theory_.variable(next_place_++, theory_.sort_of(variable));
    }
    for (const Equality& condition : others_[first].conditions) {
      const Term subject = theory_.instantiate(condition.left, binding);
      for (const Term pattern : all_but(condition.right)) {
        if (Law failing = law; require(failing, {subject, pattern})) exclude(std::move(failing), first + 1);
      }
      if (!require(law, {subject, theory_.instantiate(condition.right, binding)})) return;
    }
  }

  /// False if the law has a condition to the contrary.
  bool require(Law& law, Equality condition) const {
    for (const Equality& known : std::span(law.conditions).subspan(own_conditions_)) {
      if (known.left == condition.left && known.right.is_ground() && condition.right.is_ground())
        return known == condition;
    }
    law.conditions.push_back(condition);
    return true;
  }

  /// Patterns for all that clashes with `pattern`.
  std::vector<Term> all_but(Term pattern) {
    check_depth();
    std::vector<Term> patterns;
    if (pattern.is_variable()) return patterns;
    for (const SymbolId constructor : theory_.sorts[theory_.sort_of(pattern)].constructors) {
      if (constructor != pattern.symbol()) patterns.push_back(theory_.open(constructor, next_place_));
    }
    for (std::size_t i = 0; i < pattern.arity(); ++i) {
      for (const Term field : all_but(pattern[i])) {
        const Term open = theory_.open(pattern.symbol(), next_place_);
        patterns.push_back(theory_.replace(open, open[i], field));
      }
    }
    return patterns;
  }

  Theory& theory_;
  std::span<const Law> others_;
  std::uint32_t next_place_ = 0;
  std::size_t own_conditions_ = 0;
  std::size_t splits_ = 0;
  std::vector<Law> found_;
};

}  // namespace

void define(SymbolId function, std::vector<WrittenRule> rules, bool is_whole, Catalogue& catalogue) {
  Theory& theory = catalogue.theory();
  Operator& defined = theory.operators[index_of(function)];
  bool is_plain = true;
  for (WrittenRule& rule : std::exchange(rules, {})) {
    Lineariser lineariser(rule.law, catalogue);
    if (lineariser.run()) {
      rules.push_back(std::move(rule));
    } else {
      is_whole = false;
    }
    is_plain = is_plain && lineariser.is_plain();
    defined.looks_into_sort = defined.looks_into_sort || lineariser.looks_into_sort();
  }

  defined.lacks_rules = !is_whole;
  defined.is_by_cases =
      defined.role == Operator::Role::Function && std::ranges::all_of(rules, [&](const auto& rule) {
        return std::ranges::all_of(rule.law.left.arguments(), [&](Term part) { return theory.is_pattern(part); });
      });
  const auto add = [&](Law law) {
    defined.rules.push_back(static_cast<LawId>(theory.laws.size()));
    theory.laws.push_back(std::move(law));
  };
  for (const WrittenRule& rule : rules) {
    if (!rule.otherwise) {
      add(rule.law);
    } else if (is_whole && is_plain && theory.is_confluent) {
      std::vector<Law> others;
      for (const WrittenRule& other : rules) {
        if (&other != &rule) others.push_back(other.law);
      }
      Complement complement(theory, others);
      std::ranges::for_each(complement.of(rule.law), add);
      defined.lacks_rules = defined.lacks_rules || !complement.is_whole();
    } else {
      defined.lacks_rules = true;
    }
  }
}

}  // namespace valley::induct
