#include "interp/order/ac_path_order.hpp"

#include <algorithm>
#include <functional>

#include "interp/order/families.hpp"
#include "interp/order/multisets.hpp"

namespace valley::order {
namespace {

constexpr std::size_t kMostKeptBytes = 1U << 18U;
/// Nests with many small heads have exponentially many embeddings.
constexpr std::size_t kMostKnownPairs = 200'000;

std::vector<Term> arguments_of(Term term) { return {term.arguments().begin(), term.arguments().end()}; }
Letter head_letter(Term term) { return static_cast<Letter>(term.symbol()); }

class AcPathOrder final : public Order {
 public:
  AcPathOrder(Parameters parameters, Meter& meter) : order_(parameters, FlattenedOrder::Nests::ByRubio, meter) {
    if (std::ranges::count(parameters.letters, Status::Multiset, &Traits::status) == 0) return;
    for (Traits& letter : parameters.letters) letter.status = Status::LeftToRight;
    tie_break_ = make_ac_path_order(parameters, meter);
  }

  bool greater(Flat s, Flat t, Ranking ranking) override {
    order_.begin(tie_break_ ? Ranking() : ranking);
    const Term ours = order_.intern(s);
    const Term theirs = order_.intern(t);
    return ours == theirs ? tie_break_ && tie_break_->greater(s, t, ranking) : order_.above(ours, theirs);
  }

 private:
  FlattenedOrder order_;
  /// Set when some free letter has multiset status.
  std::unique_ptr<Order> tie_break_;
};

}  // namespace

FlattenedOrder::FlattenedOrder(const Parameters& parameters, Nests nests, Meter& meter)
    : letters_(parameters.letters), nests_(nests), meter_(meter) {
  for (Traits& letter : letters_) {
    if (letter.theory != Theory::Free) letter.status = Status::Multiset;
  }
}

void FlattenedOrder::begin(Ranking ranking) {
  ranking_ = ranking;
  if (!known_.empty()) known_ = decltype(known_)();
  if (terms_->bytes() > kMostKeptBytes) terms_ = std::make_unique<TermStore>();
}

Term FlattenedOrder::apply(Letter head, const std::vector<Term>& arguments) {
  meter_.tick(4 + arguments.size());
  const SymbolId symbol{static_cast<std::uint32_t>(head)};
  if (letters_[head].status != Status::Multiset) return terms_->apply(symbol, arguments);
  const bool is_nest = letters_[head].theory == Theory::AssociativeCommutative;
  std::vector<Term> leaves;
  for (const Term& argument : arguments) {
    const std::span<const Term> parts = is_nest && argument.is(symbol) ? argument.arguments() : std::span(&argument, 1);
    leaves.insert(leaves.end(), parts.begin(), parts.end());
  }
  // The address settles only a clash of hashes, so the work is the same on each run.
  std::ranges::sort(leaves, [](Term a, Term b) {
    return a.hash() != b.hash() ? a.hash() < b.hash() : std::less()(a.arguments().data(), b.arguments().data());
  });
  return is_nest && leaves.size() == 1 ? leaves[0] : terms_->apply(symbol, leaves);
}

Term FlattenedOrder::intern(Flat term) {
  if (term.is_variable()) return variable(term.variable());
  meter_.tick();
  std::vector<Term> arguments;
  if (letters_[term.head()].theory == Theory::AssociativeCommutative) {
    for_each_leaf(term, term.head(), [&](Flat leaf) { arguments.push_back(intern(leaf)); });
  } else {
    for (const Flat argument : term.arguments()) arguments.push_back(intern(argument));
  }
  return apply(term.head(), arguments);
}

bool FlattenedOrder::above(Term s, Term t) {
  meter_.tick(4);
  if (t.is_variable()) return above_variable(s, t.variable(), false);
  if (s.is_variable() || s == t) return false;
  if (s.arity() == 0 || t.arity() == 0) return decide(s, t);
  if (const auto known = known_.find({s, t}); known != known_.end()) return known->second;
  if (known_.size() > kMostKnownPairs) throw TooDeep();
  const bool is_above = decide(s, t);
  known_.emplace(std::pair(s, t), is_above);
  return is_above;
}

bool FlattenedOrder::above_variable(Term s, std::uint32_t variable, bool is_proper) {
  meter_.tick();
  if (s.is_variable()) return s.variable() == variable ? is_proper : ranking_.is_above(s.variable(), variable);
  return !s.is_ground() &&
         std::ranges::any_of(s.arguments(), [&](Term argument) { return above_variable(argument, variable, true); });
}

bool FlattenedOrder::decide(Term s, Term t) {
  const Traits& letter = letter_of(s);
  if (s.symbol() != t.symbol()) {
    return letter.rank > letter_of(t).rank ? above_all(s, t.arguments()) : any_reaches(s.arguments(), t);
  }
  if (letter.status != Status::Multiset) return above_lexicographically(s, t);
  if (letter.theory == Theory::AssociativeCommutative && nests_ == Nests::ByRubio) return above_as_nest(s, t);
  std::vector<Term> ours = arguments_of(s);
  std::vector<Term> theirs = arguments_of(t);
  cancel_common(ours, theirs);
  return dominates(ours, theirs, [&](Term a, Term b) { return above(a, b); });
}

bool FlattenedOrder::above_all(Term s, std::span<const Term> terms) {
  return std::ranges::all_of(terms, [&](Term t) { return above(s, t); });
}

bool FlattenedOrder::any_reaches(std::span<const Term> terms, Term t) {
  return std::ranges::any_of(terms, [&](Term s) { return s == t || above(s, t); });
}

bool FlattenedOrder::above_lexicographically(Term s, Term t) {
  const bool from_left = letter_of(s).status == Status::LeftToRight;
  std::size_t i = from_left ? 0 : s.arity() - 1;
  while (s[i] == t[i]) from_left ? ++i : --i;
  return above(s[i], t[i]) ? above_all(s, t.arguments()) : any_reaches(s.arguments(), t);
}

bool FlattenedOrder::above_as_nest(Term s, Term t) {
  std::vector<Term> ours = arguments_of(s);
  std::vector<Term> theirs = arguments_of(t);
  // The order is total and monotone, so common leaves change nothing.
  if (cancel_common(ours, theirs)) {
    return !ours.empty() && (theirs.empty() || above(apply(head_letter(s), ours), apply(head_letter(s), theirs)));
  }
  const auto greater = [&](Term a, Term b) { return above(a, b); };
  const auto head_of = [&](Term leaf) {
    if (leaf.is_variable()) return Head::Variable;
    return letter_of(leaf).rank > letter_of(s).rank ? Head::Big : Head::Small;
  };
  if (pairs_off(ours, theirs, greater)) return true;
  if (!above_all(s, theirs)) return false;
  return (outranks(ours, theirs, head_of, greater) && above_all(s, embedded_in(t))) || any_reaches(ours, t) ||
         any_reaches(embedded_in(s), t);
}

/// Each nest that has one leaf with a small head replaced by one of that leaf's arguments.
std::vector<Term> FlattenedOrder::embedded_in(Term nest) {
  std::vector<Term> found;
  std::vector<Term> leaves = arguments_of(nest);
  for (Term& place : leaves) {
    const Term leaf = place;
    if (leaf.is_variable() || letter_of(leaf).rank > letter_of(nest).rank) continue;
    for (const Term argument : leaf.arguments()) {
      place = argument;
      found.push_back(apply(head_letter(nest), leaves));
    }
    place = leaf;
  }
  return found;
}

std::unique_ptr<Order> make_ac_path_order(const Parameters& parameters, Meter& meter) {
  return std::make_unique<AcPathOrder>(parameters, meter);
}

}  // namespace valley::order
