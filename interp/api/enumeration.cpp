#include "interp/api/enumeration.hpp"

#include <algorithm>
#include <functional>
#include <unordered_map>
#include <unordered_set>

#include "lang/program/axioms.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/match_modulo.hpp"

namespace valley::api {
namespace {

/// A symbol, and the types of its arguments where it builds a value of a certain type.
struct Builder {
  SymbolId symbol;
  std::vector<Term> parameters;
};

using Builders = std::unordered_map<Term, std::vector<Builder>>;

/// Those of each type that a goal's variables lead to. Nothing where the values cannot be listed.
std::optional<Builders> builders_of(const valley::Program& program, const Statement& goal, TermStore& terms) {
  /// A nested type such as `data T(a) = t(T((a, a)))` leads to ever new ones.
  constexpr std::uint32_t kLargestType = 64;
  Builders builders;
  std::vector<Term> pending;
  for (const Variable& variable : goal.variables) pending.push_back(variable.type);
  while (!pending.empty()) {
    const Term type = pending.back();
    pending.pop_back();
    if (!type.is_ground() || type.size() > kLargestType) return std::nullopt;
    const Symbol& former = program.signature[type.symbol()];
    const bool is_sort = former.kind == SymbolKind::Sort;
    if (!is_sort && former.constructors.empty()) return std::nullopt;
    if (!builders.try_emplace(type).second) continue;
    for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
      const Symbol& symbol = program.signature[SymbolId{i}];
      const bool may_build = is_sort ? symbol.file.has_value() : symbol.kind == SymbolKind::Constructor;
      Substitution instance;
      if (!may_build || !symbol.result || !symbol.result.is(type.symbol()) || !match(symbol.result, type, instance))
        continue;
      Builder& builder = builders[type].emplace_back(Builder{SymbolId{i}, {}});
      for (const Term parameter : symbol.parameters) builder.parameters.push_back(instance.apply(terms, parameter));
      pending.insert(pending.end(), builder.parameters.begin(), builder.parameters.end());
    }
  }
  return builders;
}

/// Generate and test. The parts of a normal form are normal, so each size is built from the smaller ones. The goal's
/// own variables count as atoms, which gives the answers that hold for any value.
class Enumeration : public valley::Answers {
 public:
  Enumeration(const valley::Program& program, const Statement& goal, Normalise normalise, TermStore& terms,
              Budget& budget)
      : modulo_(Theories(program.signature), terms, [&budget] { budget.check(0); }),
        goal_(goal),
        normalise_(std::move(normalise)),
        terms_(terms),
        budget_(budget),
        builders_(*builders_of(program, goal, terms)) {
    for (const Variable& variable : goal.variables) types_.push_back(variable.type);
    for (const auto& [type, builders] : builders_) {
      by_size_[type].emplace_back();
      for (const Builder& builder : builders) widest_ = std::max(widest_, builder.parameters.size());
    }
  }

  std::optional<valley::Answer> next() override {
    for (;;) {
      while (position_ == tuples_.size()) {
        if (!grow()) return std::nullopt;
      }
      const Term tuple = tuples_[position_++];
      if (holds(tuple) && is_new(tuple)) return answer_of(tuple);
    }
  }

 private:
  /// Moves on to the tuples of the next size. False once there can be none.
  bool grow() {
    if (size_ > largest_ * std::max(widest_, types_.size()) + 1) return false;
    if (size_ > 0) add_normal_forms();
    tuples_.clear();
    position_ = 0;
    std::vector<Term> chosen;
    each_tuple(types_, size_++, chosen, [&] { tuples_.push_back(terms_.apply(builtin::kNil, chosen)); });
    return true;
  }

  void add_normal_forms() {
    for (const auto& [type, builders] : builders_) {
      std::vector<Term> found;
      std::unordered_set<Term> tried;
      for (std::uint32_t variable = 0; size_ == 1 && variable < types_.size(); ++variable) {
        if (types_[variable] == type) found.push_back(terms_.variable(variable));
      }
      for (const Builder& builder : builders) {
        std::vector<Term> chosen;
        each_tuple(builder.parameters, size_ - 1, chosen, [&] {
          const Term term = modulo_.apply(builder.symbol, chosen);
          if (tried.insert(term).second && normalise_(term) == term) found.push_back(term);
        });
      }
      if (!found.empty()) largest_ = size_;
      by_size_[type].push_back(std::move(found));
    }
  }

  /// Calls `visit` with each choice of normal forms of these types, whose sizes add up to `size`, in `chosen`.
  void each_tuple(std::span<const Term> types, std::size_t size, std::vector<Term>& chosen,
                  const std::function<void()>& visit) {
    check_depth();
    ++budget_.usage.steps;
    budget_.check(terms_.bytes());
    if (types.empty()) return size == 0 ? visit() : void();
    for (std::size_t first = types.size() == 1 ? size : 1; first <= size; ++first) {
      for (const Term term : by_size_[types[0]][first]) {
        chosen.push_back(term);
        each_tuple(types.subspan(1), size - first, chosen, visit);
        chosen.pop_back();
      }
    }
  }

  bool holds(Term tuple) {
    const Substitution values(tuple.arguments());
    return std::ranges::all_of(goal_.conditions, [&](const Condition& each) {
      return normalise_(values.apply(terms_, each.left)) == normalise_(values.apply(terms_, each.right));
    });
  }

  /// Whether what it lists is no instance of an earlier answer.
  bool is_new(Term tuple) {
    const Term listed = modulo_.canonical(terms_.apply(builtin::kNil, answer_of(tuple).values));
    const auto covers = [&](Term earlier) {
      Substitution matcher;
      return match(modulo_, earlier, listed, matcher);
    };
    if (std::ranges::any_of(given_, covers)) return false;
    given_.push_back(listed);
    // An answer that leaves every variable open covers all others.
    if (variables_of(listed).size() == listed.arity() && std::ranges::all_of(listed.arguments(), &Term::is_variable)) {
      size_ = SIZE_MAX;
      position_ = tuples_.size();
    }
    return true;
  }

  valley::Answer answer_of(Term tuple) {
    std::vector<Term> values;
    for (std::size_t i = 0; i < tuple.arity(); ++i) {
      if (!goal_.variables[i].name.starts_with('_')) values.push_back(tuple[i]);
    }
    Rule numbered{.left = terms_.apply(builtin::kNil, values), .variables = goal_.variables};
    renumber_variables(terms_, numbered);
    return {.values = {numbered.left.arguments().begin(), numbered.left.arguments().end()}};
  }

  Modulo modulo_;
  const Statement& goal_;
  Normalise normalise_;
  TermStore& terms_;
  Budget& budget_;
  Builders builders_;
  std::vector<Term> types_;
  std::size_t widest_ = 1;

  /// For each type, its normal forms of each size below `size_`.
  std::unordered_map<Term, std::vector<std::vector<Term>>> by_size_;
  std::size_t size_ = 0;
  std::size_t largest_ = 1;
  /// A tuple is kept as the arguments of a term, whose symbol means nothing.
  std::vector<Term> tuples_;
  std::size_t position_ = 0;
  std::vector<Term> given_;
};

}  // namespace

/// Testing sees only the first value of a term, so a goal that makes choices is left to the engine too.
bool can_enumerate(const valley::Program& program, const Statement& goal) {
  TermStore types(&program.terms);
  return builders_of(program, goal, types) &&
         std::ranges::count(axioms_of(program, terms_of(goal)).symbols, builtin::kChoice) == 0;
}

std::unique_ptr<valley::Answers> enumerate_answers(const valley::Program& program, const Statement& goal,
                                                   Normalise normalise, TermStore& results, Budget& budget) {
  return std::make_unique<Enumeration>(program, goal, std::move(normalise), results, budget);
}

}  // namespace valley::api
