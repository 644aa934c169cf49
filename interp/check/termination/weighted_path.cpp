// The weighted path order (Yamada, Kusakari and Sakabe, 2015), with argument filters.
//
// Two terms are compared by their values in an algebra, and if those may be equal, as in a path order: by subterms, by
// precedence, and by the arguments that the filter keeps. With no algebra that is LPO or RPO, and with sums of weights
// it is KBO. A filter may also collapse a symbol to one of its arguments.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>
#include <unordered_map>
#include <utility>

#include "interp/check/termination/ordering.hpp"

namespace valley::check {
namespace {

class WeightedPathOrder final : public Ordering {
 public:
  WeightedPathOrder(Formula& formula, const Alphabet& alphabet, std::unique_ptr<Algebra> algebra)
      : formula_(formula), alphabet_(alphabet), algebra_(std::move(algebra)) {
    for (const SymbolId symbol : alphabet.symbols) statuses_[symbol] = draw(symbol);
  }

  Comparison compare(Term s, Term t) override {
    if (s == t) return {kTrue, kFalse};
    if (const auto known = comparisons_[s].find(t); known != comparisons_[s].end()) return known->second;
    alphabet_.system.tick();
    Comparison found = compare_roots(s, t);
    for (std::size_t j = 0; j < t.arity(); ++j) found = unless_collapsed(t, j, compare(s, t[j]), found);
    for (std::size_t i = 0; i < s.arity(); ++i) found = unless_collapsed(s, i, compare(s[i], t), found);
    formula_.demand(formula_.implies(found.strict, found.weak));
    return comparisons_[s][t] = found;
  }

  Bit regards(SymbolId symbol, std::size_t argument) override {
    return formula_.either(statuses_.at(symbol).keeps[argument],
                           algebra_ ? algebra_->regards(symbol, argument) : kFalse);
  }

  std::vector<std::string> describe(std::span<const SymbolId> symbols) override {
    std::vector<std::string> phrases = algebra_ ? algebra_->describe(symbols) : std::vector<std::string>();
    std::map<std::int64_t, std::vector<std::string>, std::greater<>> levels;
    for (const SymbolId symbol : symbols) {
      const Status& status = statuses_.at(symbol);
      std::vector<std::size_t> kept;
      for (std::size_t i = 0; i < status.keeps.size(); ++i) {
        if (status.keeps[i] == kTrue) kept.push_back(i + 1);
      }
      if (status.is_reversed == kTrue) std::ranges::reverse(kept);
      const std::string name = alphabet_.name(symbol);
      if (status.collapses == kTrue) {
        if (!algebra_)
          phrases.push_back(call_on_parameters(alphabet_, symbol) + " = " +
                            parameter_name(kept[0] - 1, status.keeps.size()));
        continue;
      }
      const std::string list = fmt::format("{}", fmt::join(kept, " "));
      levels[status.level.value()].push_back(
          status.keeps.empty() ? name : name + (status.is_multiset == kTrue ? "{" + list + "}" : "[" + list + "]"));
    }
    std::vector<std::string> ranks;
    for (const auto& [level, names] : levels) ranks.push_back(fmt::format("{}", fmt::join(names, " ~ ")));
    phrases.push_back(fmt::format("{}", fmt::join(ranks, " > ")));
    return phrases;
  }

 private:
  struct Status {
    Number level;
    std::vector<Bit> keeps;
    /// To the one argument that it keeps.
    Bit collapses = kFalse;
    Bit is_reversed = kFalse;
    /// Only with two arguments.
    Bit is_multiset = kFalse;
  };

  Status draw(SymbolId symbol) {
    const std::uint32_t arity = alphabet_.system[symbol].arity;
    Status status{formula_.natural(std::min<std::size_t>(4, std::bit_width(alphabet_.symbols.size())))};
    if (arity > 0) status.collapses = formula_.unknown();
    if (arity > 1) status.is_reversed = formula_.unknown();
    if (arity == 2) status.is_multiset = formula_.unknown();
    Bit keeps_any = kFalse;
    for (std::uint32_t i = 0; i < arity; ++i) {
      const Bit keeps = status.keeps.emplace_back(formula_.unknown());
      const Bit is_all = formula_.both(-keeps_any, algebra_ ? algebra_->is_projection(symbol, i) : kTrue);
      formula_.demand(formula_.implies(formula_.both(status.collapses, keeps), is_all));
      if (algebra_) formula_.demand(formula_.implies(keeps, algebra_->is_simple(symbol, i)));
      keeps_any = formula_.either(keeps_any, keeps);
    }
    formula_.demand(formula_.implies(status.collapses, keeps_any));
    return status;
  }

  Bit keeps(Term term, std::size_t argument) const { return statuses_.at(term.symbol()).keeps[argument]; }

  Comparison select(Bit test, Comparison then, Comparison otherwise) {
    return {formula_.choose(test, then.weak, otherwise.weak), formula_.choose(test, then.strict, otherwise.strict)};
  }

  Comparison unless_collapsed(Term term, std::size_t argument, Comparison collapsed, Comparison otherwise) {
    return select(formula_.both(statuses_.at(term.symbol()).collapses, keeps(term, argument)), collapsed, otherwise);
  }

  /// The first decides, unless it is a tie.
  Comparison in_turn(Comparison first, Comparison second) {
    return {formula_.either(first.strict, formula_.both(first.weak, second.weak)),
            formula_.either(first.strict, formula_.both(first.weak, second.strict))};
  }

  /// Where neither root collapses.
  Comparison compare_roots(Term s, Term t) {
    const Comparison values = algebra_ ? algebra_->compare(s, t) : Comparison{kTrue, kFalse};
    if (values.weak == kFalse) return {};
    Bit by_subterm = kFalse;
    for (std::size_t i = 0; i < s.arity(); ++i)
      by_subterm = formula_.either(by_subterm, formula_.both(keeps(s, i), compare(s[i], t).weak));
    const Comparison by_head = t.is_variable() ? Comparison() : compare_heads(s, t);
    return in_turn(values, {formula_.either(by_subterm, by_head.weak), formula_.either(by_subterm, by_head.strict)});
  }

  Comparison compare_heads(Term s, Term t) {
    const Status& g = statuses_.at(t.symbol());
    const Bit is_leaf = -formula_.any(g.keeps);
    if (s.is_variable()) return {formula_.both(is_leaf, formula_.equals(g.level, {})), kFalse};
    std::vector<Bit> above_each;
    for (std::size_t j = 0; j < t.arity(); ++j)
      above_each.push_back(formula_.implies(g.keeps[j], compare(s, t[j]).strict));
    const Bit is_above = formula_.all(std::move(above_each));
    Comparison arguments = compare_arguments(s, t);
    arguments.weak = formula_.either(arguments.weak, is_leaf);
    return select(is_above, in_turn({-precedes(t.symbol(), s.symbol()), precedes(s.symbol(), t.symbol())}, arguments),
                  {});
  }

  Bit precedes(SymbolId f, SymbolId g) {
    const auto [known, is_new] = precedences_.try_emplace({f, g});
    if (is_new) known->second = formula_.exceeds(statuses_.at(f).level, statuses_.at(g).level);
    return known->second;
  }

  Comparison compare_arguments(Term s, Term t) {
    const Status& f = statuses_.at(s.symbol());
    const Status& g = statuses_.at(t.symbol());
    Comparison found = lexicographically(s, t, false);
    if (s.arity() > 1 || t.arity() > 1) {
      const Bit is_reversed = s.arity() > 1 ? f.is_reversed : g.is_reversed;
      found = select(is_reversed, lexicographically(s, t, true), found);
      if (s.arity() > 1 && t.arity() > 1)
        found = select(formula_.choose(f.is_reversed, g.is_reversed, -g.is_reversed), found, {});
    }
    const Comparison unordered = s.arity() == 2 && t.arity() == 2
                                     ? select(formula_.both(f.is_multiset, g.is_multiset), as_multisets(s, t), {})
                                     : Comparison();
    return select(formula_.either(f.is_multiset, g.is_multiset), unordered, found);
  }

  /// `rest[j]` compares what is left of both lists, from the present argument of `s` and from argument `j` of `t`.
  Comparison lexicographically(Term s, Term t, bool is_reversed) {
    const auto place = [&](Term term, std::size_t i) { return is_reversed ? term.arity() - 1 - i : i; };
    const bool are_aligned = s.symbol() == t.symbol();
    std::vector<Comparison> rest(t.arity() + 1, {kTrue, kFalse});
    for (std::size_t j = t.arity(); j-- > 0;) rest[j] = select(keeps(t, place(t, j)), {}, rest[j + 1]);
    for (std::size_t i = s.arity(); i-- > 0;) {
      const Bit ours = keeps(s, place(s, i));
      std::vector<Comparison> row = rest;
      row.back() = select(ours, {kTrue, kTrue}, rest.back());
      for (std::size_t j = t.arity(); j-- > 0;) {
        if (are_aligned && i != j) continue;
        const Comparison paired = in_turn(compare(s[place(s, i)], t[place(t, j)]), rest[j + 1]);
        row[j] = are_aligned ? select(ours, paired, rest[j + 1])
                             : select(ours, select(keeps(t, place(t, j)), paired, row[j + 1]), rest[j]);
      }
      rest = std::move(row);
    }
    return rest[0];
  }

  Comparison as_multisets(Term s, Term t) {
    const auto covers = [&](std::size_t i, std::size_t j) {
      return select(keeps(t, j), select(keeps(s, i), compare(s[i], t[j]), {}), {kTrue, keeps(s, i)});
    };
    Comparison found;
    for (std::size_t i = 0; i < 2; ++i) {
      const Comparison first = covers(i, 0);
      const Comparison second = covers(1 - i, 1);
      const Bit is_matched = formula_.both(first.weak, second.weak);
      const Bit is_strict = formula_.either(formula_.both(is_matched, formula_.either(first.strict, second.strict)),
                                            formula_.both(first.strict, covers(i, 1).strict));
      found = {formula_.any({found.weak, is_matched, is_strict}), formula_.either(found.strict, is_strict)};
    }
    return found;
  }

  Formula& formula_;
  const Alphabet& alphabet_;
  std::unique_ptr<Algebra> algebra_;
  std::unordered_map<SymbolId, Status> statuses_;
  std::map<std::pair<SymbolId, SymbolId>, Bit> precedences_;
  std::unordered_map<Term, std::unordered_map<Term, Comparison>> comparisons_;
};

}  // namespace

std::unique_ptr<Ordering> make_weighted_path_order(Formula& formula, const Alphabet& alphabet,
                                                   std::unique_ptr<Algebra> algebra) {
  return std::make_unique<WeightedPathOrder>(formula, alphabet, std::move(algebra));
}

}  // namespace valley::check
