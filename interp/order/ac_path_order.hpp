// Path orders on flattened terms: the AC-RPO of Rubio ("A fully syntactic AC-RPO", 2002), and the plain RPO that the
// associative path order ends in.
//
// Here a nest is one node with all its leaves as arguments, sorted. The terms are shared, so that equality modulo AC is
// a pointer comparison and no pair is compared twice.
#pragma once

#include <cstdint>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

#include "interp/order/order.hpp"
#include "interp/order/theories.hpp"

namespace valley::order {

class FlattenedOrder {
 public:
  /// How two nests of one letter are compared. Plain multisets are not monotone under every precedence.
  enum class Nests : std::uint8_t { ByRubio, AsMultisets };

  FlattenedOrder(const Parameters& parameters, Nests nests, Meter& meter);

  /// Starts a comparison. The terms of earlier ones are gone.
  void begin(Ranking ranking);
  Term variable(std::uint32_t number) { return terms_->variable(number); }
  /// Flattens and sorts. A nest of one leaf is that leaf.
  Term apply(Letter head, const std::vector<Term>& arguments);
  Term intern(Flat term);

  /// Arguments under multiset status count as unordered. Throws TooDeep if it takes too many comparisons.
  bool above(Term s, Term t);

 private:
  struct PairHash {
    std::size_t operator()(std::pair<Term, Term> pair) const {
      return std::size_t{pair.first.hash()} * 31 + pair.second.hash();
    }
  };

  const Traits& letter_of(Term term) const { return letters_[index_of(term.symbol())]; }
  bool above_variable(Term s, std::uint32_t variable, bool is_proper);
  bool decide(Term s, Term t);
  bool above_all(Term s, std::span<const Term> terms);
  bool any_reaches(std::span<const Term> terms, Term t);
  bool above_lexicographically(Term s, Term t);
  bool above_as_nest(Term s, Term t);
  std::vector<Term> embedded_in(Term nest);

  std::vector<Traits> letters_;
  Nests nests_;
  Meter& meter_;
  Ranking ranking_;
  std::unique_ptr<TermStore> terms_ = std::make_unique<TermStore>();
  std::unordered_map<std::pair<Term, Term>, bool, PairHash> known_;
};

}  // namespace valley::order
