#include "lang/term/modulo.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "lang/term/deep_stack.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

int rank_of(TermKind kind) {
  switch (kind) {
    case TermKind::Integer: return 0;
    case TermKind::Character: return 1;
    case TermKind::Application: return 2;
    case TermKind::Variable: break;
  }
  return 3;
}

std::strong_ordering compare_integers(Term a, Term b) {
  if (a.is_negative() != b.is_negative()) return b.is_negative() <=> a.is_negative();
  if (a.is_negative()) std::swap(a, b);
  const auto x = a.magnitude();
  const auto y = b.magnitude();
  if (x.size() != y.size()) return x.size() <=> y.size();
  return std::lexicographical_compare_three_way(x.rbegin(), x.rend(), y.rbegin(), y.rend());
}

/// Rebuilds a term from the leaves up, in time linear in its distinct subterms. `shortcut` gives the result for a
/// subterm, or no term to have `build` make it from the results for its arguments.
template <typename Shortcut, typename Build>
class Rebuilder {
 public:
  Rebuilder(const Theories& theories, Shortcut shortcut, Build build)
      : theories_(theories), shortcut_(shortcut), build_(build) {}

  Term operator()(Term term) {
    constexpr std::uint32_t kWorthRemembering = 32;
    if (const Term result = shortcut_(term)) return result;
    if (term.size() <= kWorthRemembering) return rebuild(term);
    if (const auto known = done_.find(term); known != done_.end()) return known->second;
    const Term result = rebuild(term);
    return done_[term] = result;
  }

 private:
  /// A nested sum is taken apart all at once, since sorting it at each level would take quadratic time.
  Term rebuild(Term term) {
    check_depth();
    std::vector<Term> arguments;
    arguments.reserve(term.arity());
    gather(term, theories_.is_sum(term), arguments);
    return build_(term.symbol(), arguments);
  }

  void gather(Term term, bool flattens, std::vector<Term>& arguments) {
    for (const Term argument : term.arguments()) {
      if (flattens && argument.is(term.symbol())) {
        check_depth();
        gather(argument, true, arguments);
      } else {
        arguments.push_back((*this)(argument));
      }
    }
  }

  const Theories& theories_;
  Shortcut shortcut_;
  Build build_;
  std::unordered_map<Term, Term> done_;
};

Term if_atomic(Term term) { return term.arity() == 0 ? term : Term(); }

}  // namespace

Theories::Theories(const Signature& signature) {
  for (std::uint32_t i = 0; i < signature.size(); ++i) set(SymbolId{i}, signature[SymbolId{i}].theory);
}

void Theories::set(SymbolId symbol, Theory theory) {
  if (theory == (*this)[symbol]) return;
  if (index_of(symbol) >= theories_.size()) theories_.resize(index_of(symbol) + 1, Theory::Free);
  theories_[index_of(symbol)] = theory;
}

bool Theories::occur_in(Term term) const {
  return !is_empty() && has_subterm(term, [&](Term part) { return part.is_application() && commutes(part.symbol()); });
}

std::strong_ordering compare(Term a, Term b) {
  while (a != b) {
    if (a.kind() != b.kind()) return rank_of(a.kind()) <=> rank_of(b.kind());
    if (a.is_integer()) return compare_integers(a, b);
    if (a.is_character()) return a.character() <=> b.character();
    if (a.is_variable()) return a.variable() <=> b.variable();
    if (a.symbol() != b.symbol()) return a.symbol() <=> b.symbol();
    const auto [in_a, in_b] = std::ranges::mismatch(a.arguments(), b.arguments());
    if (in_a == a.arguments().end() || in_b == b.arguments().end()) return a.arity() <=> b.arity();
    a = *in_a;
    b = *in_b;
  }
  return std::strong_ordering::equal;
}

std::vector<Summand> summands_of(SymbolId symbol, Term term) {
  if (!term.is(symbol)) return {{term, 1}};
  std::vector<Summand> summands;
  summands.reserve(term.arity());
  for (const Term argument : term.arguments()) {
    if (summands.empty() || summands.back().term != argument) summands.push_back({argument, 0});
    ++summands.back().count;
  }
  return summands;
}

Modulo::Modulo(Theories theories, TermStore& terms, std::function<void()> poll)
    : theories_(std::move(theories)), terms_(terms), poll_(std::move(poll)) {}

Term Modulo::apply(SymbolId symbol, std::span<const Term> arguments) const {
  if (!theories_.commutes(symbol)) return terms_.apply(symbol, arguments);
  const bool flattens = theories_.is_ac(symbol);
  if (flattens && arguments.size() == 1) return arguments[0];
  std::vector<Term> flat;
  flat.reserve(arguments.size());
  for (const Term argument : arguments) {
    if (flattens && argument.is(symbol)) {
      flat.insert(flat.end(), argument.arguments().begin(), argument.arguments().end());
    } else {
      flat.push_back(argument);
    }
  }
  std::sort(flat.begin(), flat.end(), [](Term a, Term b) { return std::is_lt(compare(a, b)); });
  return terms_.apply(symbol, flat);
}

Term Modulo::sum(SymbolId symbol, std::span<const Summand> summands) const {
  std::vector<Term> arguments;
  for (const auto& [term, count] : summands) arguments.insert(arguments.end(), count, term);
  return arguments.empty() ? Term() : apply(symbol, arguments);
}

Term Modulo::canonical(Term term) const {
  if (theories_.is_empty()) return term;
  const auto build = [this](SymbolId symbol, std::span<const Term> arguments) { return apply(symbol, arguments); };
  return Rebuilder(theories_, if_atomic, build)(term);
}

Term Modulo::instance(Term term, const Substitution& substitution) const {
  const auto image = [&](Term part) {
    if (!part.is_variable()) return part.is_ground() ? part : Term();
    return substitution[part.variable()] ? substitution[part.variable()] : part;
  };
  const auto build = [this](SymbolId symbol, std::span<const Term> arguments) { return apply(symbol, arguments); };
  return Rebuilder(theories_, image, build)(term);
}

Term Modulo::nested(Term term) const {
  if (theories_.is_empty()) return term;
  const auto build = [this](SymbolId symbol, std::span<const Term> arguments) {
    if (!theories_.is_ac(symbol)) return terms_.apply(symbol, arguments);
    Term sum = arguments[0];
    for (const Term summand : arguments.subspan(1)) sum = terms_.apply(symbol, {sum, summand});
    return sum;
  };
  return Rebuilder(theories_, if_atomic, build)(term);
}

}  // namespace valley
