// Terms modulo commutativity (C), and modulo associativity and commutativity (AC).
//
// Each class of equal terms has one *canonical* member. In it, nested applications of an AC symbol are one flat
// application to two or more arguments, called a sum of summands whatever the symbol is, and the arguments of a C or AC
// symbol are in the order of `compare`:
//
//   (c + a) + (b + a)    +(a, a, b, c)
//
// So equality modulo the axioms is a comparison of pointers again, and equal summands are neighbours. A Program holds
// its terms as they were written; the printers take either form. A symbol that is only associative counts as free.
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "lang/term/signature.hpp"
#include "lang/term/substitution.hpp"

namespace valley {

/// The theory of each symbol. It needs no Signature, so it serves symbols that are numbered in another way too.
class Theories {
 public:
  Theories() = default;
  explicit Theories(const Signature& signature);

  void set(SymbolId symbol, Theory theory);
  Theory operator[](SymbolId symbol) const {
    return index_of(symbol) < theories_.size() ? theories_[index_of(symbol)] : Theory::Free;
  }
  bool is_ac(SymbolId symbol) const { return (*this)[symbol] == Theory::AssociativeCommutative; }
  /// C or AC.
  bool commutes(SymbolId symbol) const { return is_ac(symbol) || (*this)[symbol] == Theory::Commutative; }
  bool is_sum(Term term) const { return term.is_application() && is_ac(term.symbol()); }

  /// Whether all symbols are free.
  bool is_empty() const { return theories_.empty(); }
  /// Whether the term holds a C or AC symbol.
  bool occur_in(Term term) const;

 private:
  std::vector<Theory> theories_;
};

/// A total order on terms that is the same on every run: integers, characters, applications by symbol and then by
/// arguments, and last variables. It is no reduction order.
std::strong_ordering compare(Term a, Term b);

/// A summand with its multiplicity.
struct Summand {
  Term term;
  std::uint32_t count = 0;
};

/// The distinct summands of a canonical term, in order. A term with another head is its own only summand.
std::vector<Summand> summands_of(SymbolId symbol, Term term);

/// Makes canonical terms in a store. Matching and unification can take exponential time, so they call `poll` every
/// few thousand steps, and it may throw to end them.
class Modulo {
 public:
  Modulo(Theories theories, TermStore& terms, std::function<void()> poll = {});

  const Theories& theories() const { return theories_; }
  TermStore& terms() const { return terms_; }

  /// Of canonical arguments. An AC symbol takes one or more, and the sum of one term is that term.
  Term apply(SymbolId symbol, std::span<const Term> arguments) const;
  Term apply(SymbolId symbol, std::initializer_list<Term> arguments) const {
    return apply(symbol, std::span(arguments.begin(), arguments.size()));
  }
  /// No term if all counts are 0.
  Term sum(SymbolId symbol, std::span<const Summand> summands) const;

  /// Of any term, nested or flat. Renaming variables does not keep a term canonical, so this must follow it.
  Term canonical(Term term) const;
  /// `Substitution::apply` for a canonical term and canonical images.
  Term instance(Term term, const Substitution& substitution) const;
  /// An equal term in which each AC symbol has two arguments, nested to the left, as a Program wants it.
  Term nested(Term term) const;

  void tick() const {
    if (++ticks_ % kTicksPerPoll == 0 && poll_) poll_();
  }

 private:
  static constexpr std::uint32_t kTicksPerPoll = 2048;

  Theories theories_;
  TermStore& terms_;
  std::function<void()> poll_;
  mutable std::uint32_t ticks_ = 0;
};

}  // namespace valley
