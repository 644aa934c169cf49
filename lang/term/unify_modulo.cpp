#include "lang/term/unify_modulo.hpp"

#include <algorithm>
#include <limits>

#include "lang/term/diophantine.hpp"
#include "lang/term/match_modulo.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

/// One branch of the search.
struct Unification {
  /// The last is solved first, along with all that it leads to. Fages's proof of termination needs that.
  std::vector<TermPair> pending;
  /// Idempotent, and not yet applied to `pending`.
  Substitution solved;
  std::uint32_t unused = 0;
};

/// Two sums without common summands, as the unknowns of a linear equation. Those that are no variables come first.
struct Columns {
  std::vector<Term> terms;
  std::vector<std::int64_t> coefficients;
  std::size_t aliens = 0;
};

/// A branch, and for one that stopped at two sums, the ways to go on.
struct Alternatives {
  Unification from;
  SymbolId symbol{};
  std::vector<Term> summands;
  std::optional<Covers> covers;
  /// Without covers: a summand that has yet to be unified with each of `summands`, from the last.
  Term alien;
};

bool may_unify(Term a, Term b) { return a.is_application() && b.is(a.symbol()) && !(a.is_ground() && b.is_ground()); }

void cancel(std::vector<Summand>& left, std::vector<Summand>& right) {
  for (auto a = left.begin(), b = right.begin(); a != left.end() && b != right.end();) {
    const auto order = compare(a->term, b->term);
    if (std::is_eq(order)) {
      const std::uint32_t common = std::min(a->count, b->count);
      a->count -= common;
      b->count -= common;
    }
    if (std::is_lteq(order)) ++a;
    if (std::is_gteq(order)) ++b;
  }
  const auto is_gone = [](const Summand& summand) { return summand.count == 0; };
  std::erase_if(left, is_gone);
  std::erase_if(right, is_gone);
}

Columns columns_of(const std::vector<Summand>& left, const std::vector<Summand>& right) {
  Columns columns;
  const auto add = [&](const std::vector<Summand>& side, std::int64_t sign, bool variables) {
    for (const auto& [term, count] : side) {
      if (term.is_variable() != variables) continue;
      columns.terms.push_back(term);
      columns.coefficients.push_back(sign * count);
    }
  };
  for (const bool variables : {false, true}) {
    columns.aliens = columns.terms.size();
    add(left, 1, variables);
    add(right, -1, variables);
  }
  return columns;
}

}  // namespace

class Unifiers::Search {
 public:
  Search(const Modulo& modulo, std::span<const TermPair> equations, std::uint32_t unused)
      : modulo_(modulo), first_new_(unused) {
    Unification start{.unused = unused};
    if (push(start, equations)) stack_.push_back({std::move(start)});
    for (const auto& [left, right] : equations) sides_.insert(sides_.end(), {left, right});
  }

  std::optional<ModuloUnifier> next() {
    while (!stack_.empty()) {
      std::optional<Unification> branch = next_branch();
      if (branch && solve(*branch)) return finish(*branch);
    }
    return std::nullopt;
  }

  bool is_exhausted() const { return stack_.empty(); }

  void minimise(std::vector<ModuloUnifier>& unifiers) const {
    if (unifiers.size() < 2 || (splits_ == 1 && is_elementary_)) return;
    const std::vector<Term> variables = variables_of(modulo_.terms().apply(builtin::kList, sides_));
    std::vector<std::pair<std::vector<Term>, ModuloUnifier>> kept;
    for (ModuloUnifier& unifier : unifiers) {
      std::vector<Term> images;
      for (const Term variable : variables) images.push_back(modulo_.instance(variable, unifier.substitution));
      if (std::ranges::any_of(kept, [&](const auto& other) { return subsumes(other.first, images); })) continue;
      std::erase_if(kept, [&](const auto& other) { return subsumes(images, other.first); });
      kept.emplace_back(std::move(images), std::move(unifier));
    }
    unifiers.clear();
    for (auto& [images, unifier] : kept) unifiers.push_back(std::move(unifier));
  }

 private:
  bool subsumes(std::span<const Term> general, std::span<const Term> special) const {
    modulo_.tick();
    if (!std::ranges::equal(general, special, [](Term a, Term b) { return a.size() <= b.size(); })) return false;
    Substitution matcher;
    return match_all(general, special, matcher);
  }

  bool match_all(std::span<const Term> patterns, std::span<const Term> subjects, Substitution& matcher) const {
    // Under one symbol they are matched together, so that each binds variables for the others.
    auto head = SymbolId{0};
    while (modulo_.theories().commutes(head)) head = SymbolId{index_of(head) + 1};
    return match(modulo_, modulo_.terms().apply(head, patterns), modulo_.terms().apply(head, subjects), matcher);
  }

  /// Adds equations, taken apart as far as free symbols go. Those that can branch go beneath the others.
  bool push(Unification& branch, std::span<const TermPair> equations) const {
    std::vector<TermPair> open(equations.begin(), equations.end());
    std::vector<TermPair> simple;
    while (!open.empty()) {
      modulo_.tick();
      const auto [left, right] = open.back();
      open.pop_back();
      if (left == right) continue;
      if (left.is_variable() || right.is_variable()) {
        simple.emplace_back(left, right);
      } else if (!may_unify(left, right)) {
        return false;
      } else if (modulo_.theories().commutes(left.symbol())) {
        branch.pending.emplace_back(left, right);
      } else {
        if (left.arity() != right.arity()) return false;
        for (std::size_t i = 0; i < left.arity(); ++i) open.emplace_back(left[i], right[i]);
      }
    }
    branch.pending.insert(branch.pending.end(), simple.begin(), simple.end());
    return true;
  }

  bool push(Unification& branch, std::initializer_list<TermPair> equations) const {
    return push(branch, std::span(equations.begin(), equations.size()));
  }

  /// False if the branch fails, or has been split into others.
  bool solve(Unification& branch) {
    while (!branch.pending.empty()) {
      modulo_.tick();
      const Term left = modulo_.instance(branch.pending.back().first, branch.solved);
      const Term right = modulo_.instance(branch.pending.back().second, branch.solved);
      branch.pending.pop_back();
      if (left != right && !step(branch, left, right)) return false;
    }
    return true;
  }

  bool step(Unification& branch, Term left, Term right) {
    // Of two variables the later is bound, so that new ones go and the caller's stay.
    if (right.is_variable() && (!left.is_variable() || right.variable() > left.variable())) std::swap(left, right);
    if (left.is_variable()) return eliminate(branch, left, right);
    if (!may_unify(left, right)) return false;
    if (modulo_.theories().is_sum(left)) return unify_sums(branch, left, right);
    if (!modulo_.theories().commutes(left.symbol())) return push(branch, {{left, right}});
    if (left[0] != left[1] && right[0] != right[1]) {
      Unification crossed = branch;
      splits_ += 2;
      if (push(crossed, {{left[0], right[1]}, {left[1], right[0]}})) stack_.push_back({std::move(crossed)});
    }
    return push(branch, {{left[0], right[0]}, {left[1], right[1]}});
  }

  bool eliminate(Unification& branch, Term variable, Term image) const {
    if (has_subterm(image, variable)) return false;
    Substitution binding;
    binding.bind(variable.variable(), image);
    for (std::uint32_t other = 0; other < branch.unused; ++other) {
      const Term known = branch.solved[other];
      if (known && has_subterm(known, variable)) branch.solved.bind(other, modulo_.instance(known, binding));
    }
    branch.solved.bind(variable.variable(), image);
    return true;
  }

  bool unify_sums(Unification& branch, Term left_sum, Term right_sum) {
    const SymbolId symbol = left_sum.symbol();
    std::vector<Summand> left = summands_of(symbol, left_sum);
    std::vector<Summand> right = summands_of(symbol, right_sum);
    cancel(left, right);
    if (left.empty() || right.empty()) return false;
    const auto is_single = [](const std::vector<Summand>& side) { return side.size() == 1 && side[0].count == 1; };
    if (is_single(left) || is_single(right)) {
      return push(branch, {{modulo_.sum(symbol, left), modulo_.sum(symbol, right)}});
    }
    if (choose_ground_partner(branch, {left_sum, right_sum}, left, right) ||
        choose_ground_partner(branch, {right_sum, left_sum}, right, left)) {
      return false;
    }
    Columns columns = columns_of(left, right);
    const auto aliens = std::span(columns.terms).first(columns.aliens);
    ++splits_;
    is_elementary_ = branch.pending.empty() && std::ranges::all_of(aliens, &Term::is_ground);
    Covers covers(basis_of(columns), columns.terms.size(), columns.aliens);
    stack_.push_back({std::move(branch), symbol, std::move(columns.terms), std::move(covers)});
    return false;
  }

  /// Against a ground sum, which may be long, a summand that is no variable must become one of that sum's. They cancel
  /// when the sums come up again. False if this is not the case.
  bool choose_ground_partner(Unification& branch, TermPair sums, const std::vector<Summand>& open,
                             const std::vector<Summand>& ground) {
    if (!sums.second.is_ground() || open.front().term.is_variable()) return false;
    Alternatives partners{.from = std::move(branch), .alien = open.front().term};
    partners.from.pending.push_back(sums);
    for (std::size_t i = ground.size(); i-- > 0;) {
      if (may_unify(partners.alien, ground[i].term)) partners.summands.push_back(ground[i].term);
    }
    splits_ += 2;
    if (!partners.summands.empty()) stack_.push_back(std::move(partners));
    return true;
  }

  /// A summand that is no variable is no sum either, so it gets one new variable, which only its like may share.
  std::vector<Solution> basis_of(const Columns& columns) const {
    return diophantine_basis(columns.coefficients, [&](const Solution& vector, std::size_t grown) {
      modulo_.tick();
      for (std::size_t i = 0; grown < columns.aliens && i < columns.aliens; ++i) {
        if (vector[i] > 0 && (i == grown || !may_unify(columns.terms[i], columns.terms[grown]))) return false;
      }
      return true;
    });
  }

  std::optional<Unification> next_branch() {
    Alternatives& top = stack_.back();
    if (top.covers && top.covers->next([&] { modulo_.tick(); })) return branch_of(top);
    if (top.alien) {
      Unification branch = top.from;
      branch.pending.emplace_back(top.alien, top.summands.back());
      top.summands.pop_back();
      if (top.summands.empty()) stack_.pop_back();
      return branch;
    }
    std::optional<Unification> plain;
    if (!top.covers) plain = std::move(top.from);
    stack_.pop_back();
    return plain;
  }

  std::optional<Unification> branch_of(const Alternatives& sums) const {
    Unification branch = sums.from;
    std::vector<std::vector<Summand>> parts(sums.summands.size());
    for (const std::size_t place : sums.covers->chosen()) {
      const Solution& vector = (*sums.covers)[place];
      const Term first = sums.summands[std::ranges::find_if(vector, std::identity()) - vector.begin()];
      const Term part = first.is_variable() ? modulo_.terms().variable(branch.unused++) : first;
      for (std::size_t i = 0; i < vector.size(); ++i) {
        if (vector[i] > 0) parts[i].push_back({part, vector[i]});
      }
    }
    std::vector<TermPair> equations;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      equations.emplace_back(sums.summands[i], modulo_.sum(sums.symbol, parts[i]));
    }
    return push(branch, equations) ? std::optional(std::move(branch)) : std::nullopt;
  }

  ModuloUnifier finish(const Unification& branch) const {
    ModuloUnifier unifier{.unused = branch.unused};
    for (std::uint32_t variable = first_new_; variable-- > 0;) {
      if (const Term image = branch.solved[variable]) unifier.substitution.bind(variable, image);
    }
    return unifier;
  }

  const Modulo& modulo_;
  std::uint32_t first_new_;
  std::vector<Term> sides_;
  std::vector<Alternatives> stack_;
  /// The unifiers of one last equation between sums of variables and ground terms are minimal as they come.
  std::size_t splits_ = 0;
  bool is_elementary_ = false;
};

Unifiers::Unifiers(const Modulo& modulo, std::span<const TermPair> equations, std::uint32_t unused)
    : search_(std::make_unique<Search>(modulo, equations, unused)) {}

Unifiers::Unifiers(const Modulo& modulo, Term left, Term right, std::uint32_t unused)
    : Unifiers(modulo, std::vector<TermPair>{{left, right}}, unused) {}

Unifiers::Unifiers(Unifiers&&) noexcept = default;
Unifiers& Unifiers::operator=(Unifiers&&) noexcept = default;
Unifiers::~Unifiers() = default;

std::optional<ModuloUnifier> Unifiers::next() { return search_->next(); }

bool Unifiers::is_exhausted() const { return search_->is_exhausted(); }

std::vector<ModuloUnifier> Unifiers::next_minimal(std::size_t count) {
  std::vector<ModuloUnifier> unifiers;
  while (unifiers.size() < count) {
    std::optional<ModuloUnifier> unifier = next();
    if (!unifier) break;
    unifiers.push_back(std::move(*unifier));
  }
  search_->minimise(unifiers);
  return unifiers;
}

std::vector<ModuloUnifier> unify(const Modulo& modulo, Term left, Term right, std::uint32_t unused) {
  return Unifiers(modulo, left, right, unused).next_minimal(std::numeric_limits<std::size_t>::max());
}

}  // namespace valley
