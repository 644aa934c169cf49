#include "interp/complete/ac_terms.hpp"

namespace valley::prover {
namespace {

constexpr std::uint64_t kWorkPerPoll = 30'000;
constexpr std::uint32_t kMostPolls = 1000;
constexpr std::uint64_t kWorkPerNode = 6;

Theories by_symbol(const order::Theories& theories) {
  Theories converted;
  for (Letter f = 0; f < theories.size(); ++f) converted.set(SymbolId{static_cast<std::uint32_t>(f)}, theories[f]);
  return converted;
}

}  // namespace

AcTerms::AcTerms(const order::Theories& theories, order::Meter& meter)
    : meter_(meter), modulo_(by_symbol(theories), store_, [this] { poll(); }) {}

void AcTerms::poll() {
  meter_.tick(kWorkPerPoll);
  if (++polls_ > kMostPolls) throw TooDeep();
}

Term AcTerms::intern(Flat term, std::uint32_t stride, std::uint32_t offset) {
  meter_.tick(kWorkPerNode);
  if (term.is_variable()) return store_.variable(stride * term.variable() + offset);
  const SymbolId symbol{static_cast<std::uint32_t>(term.head())};
  std::vector<Term> arguments;
  const auto add = [&](Flat argument) { arguments.push_back(intern(argument, stride, offset)); };
  if (modulo_.theories().is_ac(symbol)) {
    order::for_each_leaf(term, term.head(), add);
  } else {
    for (const Flat argument : term.arguments()) add(argument);
  }
  return modulo_.apply(symbol, arguments);
}

std::vector<Term> AcTerms::intern(const Clause& clause) {
  std::vector<Term> sides;
  for (const Flat side : Row(clause.cells)) sides.push_back(intern(side));
  return sides;
}

void AcTerms::write(Term term, Cells& out) {
  meter_.tick();
  if (term.is_variable()) return out.push_back(order::variable_cell(term.variable()));
  if (term.size() > 8 * kLargestClause) throw TooDeep();
  const std::size_t start = out.size();
  const Cell head{static_cast<Letter>(term.symbol()), 0};
  const bool is_nest = modulo_.theories().is_sum(term);
  if (!is_nest) out.push_back(head);
  for (std::size_t i = 0; i < term.arity(); ++i) {
    if (is_nest && i + 1 < term.arity()) out.push_back(head);
    write(term[i], out);
  }
  // Each bracket reaches to the end.
  for (std::size_t at = start, open = is_nest ? term.arity() - 1 : 1; open > 0; --open) {
    out[at].size = static_cast<std::uint32_t>(out.size() - at);
    if (open > 1) at += 1 + out[at + 1].size;
  }
}

std::vector<Flat> places_in(std::span<const Cell> row, const order::Theories& theories) {
  std::vector<Flat> places;
  std::vector<bool> is_inner(theories.is_empty() ? 0 : row.size());
  for (std::size_t at = 0; at < row.size(); ++at) {
    if (row[at].is_variable()) continue;
    const bool is_nest = theories.is_ac(row[at].head);
    if (!is_nest || !is_inner[at]) places.emplace_back(&row[at]);
    if (!is_nest) continue;
    for (const std::size_t part : {at + 1, at + 1 + row[at + 1].size}) is_inner[part] = row[part].head == row[at].head;
  }
  return places;
}

}  // namespace valley::prover
