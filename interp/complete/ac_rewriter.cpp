// Rewriting modulo AC, on shared canonical terms.
//
// A rule whose left side is a sum also applies to a part of a sum, so its extension is never written down. Matching is
// costly here, and the critical pairs of one overlap have much in common, so normal forms are remembered until the
// rules change.
#include <algorithm>
#include <array>
#include <utility>

#include "interp/complete/ac_terms.hpp"
#include "interp/complete/rewriter.hpp"
#include "lang/term/match_modulo.hpp"

namespace valley::prover {
namespace {

constexpr std::size_t kMostStoreBytes = std::size_t{8} << 20U;
constexpr std::uint64_t kWorkPerMatch = 24;

/// One bit for the head of each argument. An instance has all the bits of its pattern.
std::uint64_t argument_heads(Term term) {
  std::uint64_t heads = 0;
  for (const Term argument : term.arguments()) {
    if (!argument.is_variable()) heads |= std::uint64_t{1} << index_of(argument.symbol()) % 64;
  }
  return heads;
}

class AcRewriter final : public Rewriter {
 public:
  AcRewriter(order::Order& order, std::vector<Sort> sorts, order::Theories theories, order::Meter& meter)
      : Rewriter(order, std::move(sorts), meter), theories_(std::move(theories)) {}

  void normalise(Flat term, const Scope& scope, Cells& out) override {
    begin(scope);
    terms_->write(normal(terms_->intern(term)), out);
  }

  std::optional<Contraction> contract(Flat term, const Scope& scope) override {
    begin(scope);
    const Term redex = terms_->intern(term);
    const Match match = find(redex);
    if (!match.reduct) return std::nullopt;
    Contraction contraction{.fact = match.fact};
    for (const Term side : {redex, match.reduct}) terms_->write(side, contraction.instance.cells);
    for (const Term side : match.premise) terms_->write(side, contraction.instance.cells);
    contraction.instance.conditions = static_cast<std::uint32_t>(match.premise.size() / 2);
    return contraction;
  }

  bool has_inner_redex(Flat term) override {
    static constexpr Scope kPlain{.plain_rules_only = true};
    begin(kPlain);
    return std::ranges::any_of(terms_->intern(term).arguments(), [&](Term part) { return is_reducible(part); });
  }

 private:
  /// A direction in shared terms.
  struct Pattern {
    std::uint32_t number;
    std::vector<Term> sides;
    std::uint64_t heads;
  };

  struct Match {
    /// No term if no rule applies.
    Term reduct;
    std::optional<FactId> fact;
    std::vector<Term> premise;
  };

  using NormalForms = std::unordered_map<Term, Term>;

  /// The first shelf has those whose left side is a variable.
  std::vector<Pattern>& shelf_of(Flat left) {
    const std::size_t shelf = left.is_variable() ? 0 : static_cast<std::size_t>(left.head()) + 1;
    if (shelf >= shelves_.size()) shelves_.resize(shelf + 1);
    return shelves_[shelf];
  }

  void insert(std::uint32_t number) override {
    const Direction& direction = directions()[number];
    std::vector<Term> sides = terms_->intern(direction.clause);
    const std::uint64_t heads = argument_heads(sides[0]);
    std::vector<Pattern>& shelf = shelf_of(direction.clause.left());
    // A rule that shrinks the term goes before one that makes it grow, and that before one with strings attached.
    const auto cost = [&](const Pattern& pattern) {
      return std::pair(!directions()[pattern.number].is_plain(), pattern.sides[1].size() > pattern.sides[0].size());
    };
    Pattern added{number, std::move(sides), heads};
    const auto place = std::ranges::upper_bound(shelf, cost(added), {}, cost);
    shelf.insert(place, std::move(added));
    remembered_ = {};
  }

  void erase(std::uint32_t number) override {
    std::erase_if(shelf_of(directions()[number].clause.left()),
                  [&](const Pattern& pattern) { return pattern.number == number; });
    remembered_ = {};
  }

  void begin(const Scope& scope) {
    if (terms_->bytes() > most_bytes_) renew_store();
    terms_->renew_patience();
    scope_ = &scope;
    assumptions_.clear();
    for (const auto& [left, right] : scope.assumptions)
      assumptions_.emplace(terms_->intern(left), terms_->intern(right));
    const bool is_usual = scope.assumptions.empty() && scope.ranking.is_empty() && !scope.without;
    normal_forms_ = &remembered_[!is_usual || scope.strict_steps_only ? 2 : scope.plain_rules_only ? 1 : 0];
    if (!remembered_[2].empty()) remembered_[2] = NormalForms();
  }

  void renew_store() {
    remembered_ = {};
    terms_ = std::make_unique<AcTerms>(theories_, meter());
    for (std::vector<Pattern>& shelf : shelves_) {
      for (Pattern& pattern : shelf) pattern.sides = terms_->intern(directions()[pattern.number].clause);
    }
    most_bytes_ = kMostStoreBytes + 2 * terms_->bytes();
  }

  Term normal(Term term) {
    if (term.is_variable()) return term;
    meter().tick(4);
    if (const auto known = normal_forms_->find(term); known != normal_forms_->end()) return known->second;
    Term reduct = with_normal_arguments(term);
    while (const Term next = reduct.is_variable() ? Term() : find(reduct).reduct) {
      if (next.size() > 8 * kLargestClause || terms_->bytes() > 8 * most_bytes_) throw TooDeep();
      reduct = with_normal_arguments(next);
    }
    (*normal_forms_)[reduct] = reduct;
    return (*normal_forms_)[term] = reduct;
  }

  Term with_normal_arguments(Term term) {
    std::vector<Term> arguments;
    for (const Term argument : term.arguments()) arguments.push_back(normal(argument));
    return std::ranges::equal(arguments, term.arguments()) ? term : terms_->modulo().apply(term.symbol(), arguments);
  }

  bool is_reducible(Term term) {
    if (term.is_variable()) return false;
    meter().tick(4);
    if (const auto known = normal_forms_->find(term); known != normal_forms_->end()) return known->second != term;
    if (std::ranges::any_of(term.arguments(), [&](Term part) { return is_reducible(part); }) || find(term).reduct)
      return true;
    normal_forms_->emplace(term, term);
    return false;
  }

  Match find(Term term) {
    if (const auto assumed = assumptions_.find(term); assumed != assumptions_.end()) return {assumed->second};
    const std::uint64_t heads = argument_heads(term);
    for (const std::size_t shelf : {std::size_t{index_of(term.symbol())} + 1, std::size_t{0}}) {
      if (shelf >= shelves_.size()) continue;
      meter().tick(1 + shelves_[shelf].size() / 2);
      for (const Pattern& pattern : shelves_[shelf]) {
        if ((pattern.heads & ~heads) != 0 || pattern.sides[0].size() > term.size()) continue;
        if (Match match = apply(pattern, term); match.reduct) return match;
      }
    }
    return {};
  }

  Match apply(const Pattern& pattern, Term term) {
    const Direction& direction = directions()[pattern.number];
    if (scope_->plain_rules_only && !direction.is_plain()) return {};
    if (!is_allowed(direction, static_cast<Letter>(term.symbol()), *scope_)) return {};
    meter().tick(kWorkPerMatch);
    const Modulo& modulo = terms_->modulo();
    Match match{.fact = direction.fact};
    Substitution matcher;
    const bool applies = each_extended_match(modulo, pattern.sides[0], term, matcher, [&](Term rest) {
      meter().tick(kWorkPerMatch * pattern.sides[1].size());
      const Term right = modulo.instance(pattern.sides[1], matcher);
      match.reduct = rest ? modulo.apply(term.symbol(), {right, rest}) : right;
      if (match.reduct == term) return false;
      if (direction.kind == Direction::Kind::Ordered && !is_greater(modulo.instance(pattern.sides[0], matcher), right))
        return false;
      match.premise.clear();
      for (const Term side : std::span(pattern.sides).subspan(2))
        match.premise.push_back(modulo.instance(side, matcher));
      return joins(match.premise);
    });
    return applies ? match : Match();
  }

  bool is_greater(Term s, Term t) {
    Cells pair;
    terms_->write(s, pair);
    terms_->write(t, pair);
    return order().greater(Flat(pair), Flat(pair).next(), scope_->ranking);
  }

  bool joins(std::span<const Term> premise) {
    for (std::size_t i = 0; i < premise.size(); i += 2) {
      if (normal(premise[i]) != normal(premise[i + 1])) return false;
    }
    return true;
  }

  order::Theories theories_;
  std::unique_ptr<AcTerms> terms_ = std::make_unique<AcTerms>(theories_, meter());
  std::size_t most_bytes_ = kMostStoreBytes;
  std::vector<std::vector<Pattern>> shelves_;

  const Scope* scope_ = nullptr;
  NormalForms assumptions_;
  /// By all the rules, by the plain ones, and in the one unusual scope at hand.
  std::array<NormalForms, 3> remembered_;
  NormalForms* normal_forms_ = nullptr;
};

}  // namespace

std::unique_ptr<Rewriter> make_ac_rewriter(order::Order& order, std::vector<Sort> sorts, order::Theories theories,
                                           order::Meter& meter) {
  return std::make_unique<AcRewriter>(order, std::move(sorts), std::move(theories), meter);
}

}  // namespace valley::prover
