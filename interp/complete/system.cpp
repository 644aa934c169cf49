#include "interp/complete/system.hpp"

#include <set>
#include <utility>

#include "interp/complete/rewriter.hpp"
#include "interp/complete/strategy.hpp"
#include "interp/complete/theory.hpp"
#include "interp/complete/typing.hpp"
#include "lang/term/modulo.hpp"

namespace valley::prover {

namespace {

/// The parameters must have all letters of the alphabet up to some point.
order::Parameters extended(order::Parameters parameters, const Alphabet& alphabet) {
  for (auto letter = static_cast<Letter>(parameters.letters.size()); letter < alphabet.size(); ++letter)
    parameters.extend(alphabet[letter].arity, alphabet[letter].theory);
  return parameters;
}

}  // namespace

std::optional<order::Parameters> adopt_order(const System& system, const Alphabet& alphabet) {
  Alphabet both = system.alphabet;
  std::vector<Letter> letters{kLeast, kGoal};
  for (Letter letter = kGoal + 1; letter < alphabet.size(); ++letter) {
    const Alphabet::Entry& entry = alphabet[letter];
    letters.push_back(entry.symbol ? both.letter_of(*entry.symbol) : both.constant_for(entry.meaning, entry.sort));
  }
  const order::Parameters all = extended(system.order, both);
  order::Parameters adopted{.family = all.family, .least_value = all.least_value};
  for (const Letter letter : letters) adopted.letters.push_back(all.letters[letter]);
  return is_admissible(adopted) ? std::optional(std::move(adopted)) : std::nullopt;
}

class Normaliser::State {
 public:
  State(const System& system, TermStore& terms, const Budget& budget)
      : system_(system), terms_(terms), meter_(budget), alphabet_(system.alphabet) {}

  Term normal_form(Term term, std::uint32_t unknowns) {
    if (term.size() > kLargestClause) throw TooDeep();
    term = modulo_.nested(term);
    if (meet_strangers(term, unknowns) || !rewriter_) rebuild();
    Cells subject;
    alphabet_.flatten(term, unknowns, subject);
    Cells normal;
    rewriter_->normalise(Flat(subject), {}, normal);
    return modulo_.canonical(alphabet_.lift(Flat(normal), unknowns, terms_));
  }

 private:
  /// A symbol, a literal or an unknown that the system does not have. These come in an order of their own, so that all
  /// terms are rewritten under one order, whichever are seen first.
  struct Stranger {
    /// The atom, or some application of the symbol.
    Term term;
    Sort sort = kAnySort;

    bool operator<(const Stranger& other) const {
      if (term.is_application() && other.term.is_application()) return term.symbol() > other.term.symbol();
      return std::is_gt(compare(term, other.term));
    }
  };

  /// Whether the term has a new one. An unknown has the sort of the place where it stands.
  bool meet_strangers(Term term, std::uint32_t unknowns) {
    std::vector<Term> found;
    visit_subterms(term, [&](Term part) {
      const bool is_letter = !part.is_variable() || part.variable() < unknowns;
      if (is_letter && !alphabet_.has_head_of(part)) found.push_back(part);
      return true;
    });
    if (found.empty()) return false;
    Typing typing(alphabet_.program().signature, terms_);
    const Scheme types = typing.generalise(typing.type_of(term));
    for (const Term part : found)
      strangers_.insert({part, part.is_variable() ? sort_of_type(types.variables[part.variable()]) : kAnySort});
    return true;
  }

  void rebuild() {
    rewriter_.reset();
    alphabet_ = system_.alphabet;
    for (const auto& [term, sort] : strangers_)
      term.is_variable() ? alphabet_.constant_for(term, sort) : alphabet_.head_of(term);
    order::Parameters parameters = extended(system_.order, alphabet_);
    // No rule has the new AC letters, and their nests come canonical, so an order with no room for them can do without.
    const bool has_room = is_admissible(parameters);
    for (order::Traits& letter : std::span(parameters.letters).subspan(system_.order.letters.size())) {
      if (!has_room) letter.theory = valley::Theory::Free;
    }
    order_ = make_order(parameters, meter_);
    std::unique_ptr<Rewriter> rewriter = make_rewriter(*order_, alphabet_.sorts(), alphabet_.theories(), meter_);
    FactId id = 0;
    for (const Rule& rule : system_.decreasing) {
      Clause clause = clause_of(rule, 0, alphabet_);
      const bool is_oriented = orient(clause, *order_);
      rewriter->add(id++, clause, is_oriented);
    }
    rewriter_ = std::move(rewriter);
  }

  const System& system_;
  TermStore& terms_;
  order::Meter meter_;
  Alphabet alphabet_;
  Modulo modulo_{Theories(alphabet_.program().signature), terms_};
  std::set<Stranger> strangers_;
  std::unique_ptr<order::Order> order_;
  std::unique_ptr<Rewriter> rewriter_;
};

Normaliser::Normaliser(const System& system, TermStore& terms, const Budget& budget)
    : state_(std::make_unique<State>(system, terms, budget)) {}

Normaliser::~Normaliser() = default;

Term Normaliser::normal_form(Term term, std::uint32_t unknowns) {
  Term normal;
  on_deep_stack([&] { normal = state_->normal_form(term, unknowns); });
  return normal;
}

}  // namespace valley::prover
