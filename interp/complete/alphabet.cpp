#include "interp/complete/alphabet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <numeric>
#include <tuple>

#include "interp/order/bad_order.hpp"
#include "lang/program/show.hpp"
#include "lang/syntax/report.hpp"

namespace valley::prover {
namespace {

std::vector<Term> profile_of(const Symbol& symbol) {
  std::vector<Term> types = symbol.parameters;
  if (symbol.result) types.push_back(symbol.result);
  return types;
}

std::string_view without_brackets(std::string_view name) {
  const bool is_enclosed = name.size() > 2 && (name.front() == '(' || name.front() == '`');
  if (is_enclosed) name = name.substr(1, name.size() - 2);
  while (name.starts_with(' ')) name.remove_prefix(1);
  while (name.ends_with(' ')) name.remove_suffix(1);
  return name;
}

std::string name_in_order(const Program& program, SymbolId symbol) {
  const std::string name = show_name(program, symbol);
  const bool needs_quotes = program.notation == Notation::Prefix && name.find_first_of(" ,()=") != std::string::npos;
  return needs_quotes ? fmt::format("`{}`", name) : name;
}

}  // namespace

Sort sort_of_type(Term type) { return type && type.is_application() ? index_of(type.symbol()) : kAnySort; }

Letter Alphabet::letter_of(SymbolId symbol) {
  const auto [known, is_new] = symbols_.try_emplace(symbol, size());
  if (is_new) {
    const Symbol& declared = program_->signature[symbol];
    is_polymorphic_ = is_polymorphic_ || !std::ranges::all_of(profile_of(declared), &Term::is_ground);
    const Sort sort = sort_of_type(declared.result);
    const bool is_data = sort != kAnySort && program_->signature[SymbolId{sort}].kind == SymbolKind::DataType;
    entries_.push_back(
        {.arity = declared.arity, .sort = sort, .symbol = symbol, .is_value = is_data && program_->is_free(symbol)});
    if (declared.theory != valley::Theory::Associative) entries_.back().theory = declared.theory;
  }
  return known->second;
}

Letter Alphabet::constant_for(Term meaning, Sort sort) {
  const auto [known, is_new] = constants_.try_emplace(meaning, size());
  if (is_new) entries_.push_back({.sort = sort, .meaning = meaning, .is_value = meaning.is_literal()});
  return known->second;
}

Letter Alphabet::head_of(Term term) {
  if (term.is_application()) return letter_of(term.symbol());
  if (term.is_variable()) return constant_for(term, kAnySort);
  return constant_for(term, index_of(term.is_integer() ? builtin::kInt : builtin::kChar));
}

void Alphabet::note_types(std::span<const Variable> variables) {
  for (const auto& [name, type] : variables) {
    // Valley has no way to write a variable's type, so one that is open may be that of the axioms.
    if (type && (type.is_ground() || program_->notation != Notation::Valley)) variable_types_.insert(type);
  }
}

void Alphabet::flatten(Term term, std::uint32_t fixed, Cells& out) {
  if (out.size() + term.size() > kLargestClause) throw TooDeep();
  check_depth();
  if (term.is_variable() && term.variable() >= fixed)
    return out.push_back(order::variable_cell(term.variable() - fixed));
  out.push_back({head_of(term), term.size()});
  assert(term.arity() == entries_[out.back().head].arity);
  ++entries_[out.back().head].occurrences;
  for (const Term argument : term.arguments()) flatten(argument, fixed, out);
}

Term Alphabet::lift(Flat term, std::uint32_t fixed, TermStore& terms, std::optional<Sort> sort) const {
  if (term.is_variable()) return terms.variable(fixed + 2 * term.variable() + 1);
  if (term.head() == kLeast) {
    const bool has_sort = sort.value_or(kAnySort) != kAnySort;
    return terms.variable(fixed + (has_sort ? 2 * (*sort + 1) : 0));
  }
  check_depth();
  std::vector<Term> arguments;
  for (const Flat argument : term.arguments()) {
    if (sort) sort = sort_of_argument(term.head(), arguments.size());
    arguments.push_back(lift(argument, fixed, terms, sort));
  }
  return lift(term.head(), arguments, terms);
}

Term Alphabet::lift(Letter head, std::span<const Term> arguments, TermStore& terms) const {
  // Any constant will do, since no finished proof shows it.
  if (head == kGoal) return terms.character(0);
  const Entry& entry = entries_[head];
  return entry.symbol ? terms.apply(*entry.symbol, arguments) : entry.meaning;
}

Sort Alphabet::sort_of_argument(Letter head, std::size_t number) const {
  const std::vector<Term>& types = program_->signature[*entries_[head].symbol].parameters;
  return number < types.size() ? sort_of_type(types[number]) : kAnySort;
}

std::vector<Sort> Alphabet::sorts() const {
  std::vector<Sort> sorts;
  for (const Entry& entry : entries_) sorts.push_back(entry.sort);
  return sorts;
}

order::Theories Alphabet::theories() const {
  order::Theories theories;
  for (Letter letter = 0; letter < size(); ++letter) theories.set(letter, entries_[letter].theory);
  return theories;
}

bool Alphabet::has_several_types() const {
  std::unordered_set<Term> types = variable_types_;
  std::unordered_set<Sort> sorts{kAnySort};
  for (const Term type : types) {
    if (!type.is_ground()) return true;
    sorts.insert(sort_of_type(type));
  }
  for (const Entry& entry : entries_) {
    sorts.insert(entry.sort);
    if (!entry.symbol) continue;
    for (const Term type : profile_of(program_->signature[*entry.symbol])) types.insert(type);
  }
  return types.size() > 1 || sorts.size() > 2 || is_polymorphic();
}

order::Parameters Alphabet::default_order(order::Family family) const {
  std::vector<Letter> ascending(entries_.size());
  std::iota(ascending.begin(), ascending.end(), 0);
  std::ranges::stable_sort(ascending, {}, [&](Letter letter) {
    const Entry& entry = entries_[letter];
    const bool is_true = entry.symbol == builtin::kTrue;
    return std::tuple(letter > kGoal, !is_true, !entry.is_value, entry.arity > 0, entry.arity == 1, ~entry.occurrences);
  });
  order::Parameters parameters{.family = family, .letters = std::vector<order::Traits>(entries_.size())};
  std::int64_t rank = 0;
  for (const Letter letter : ascending)
    parameters.letters[letter] = {.arity = entries_[letter].arity, .rank = rank++, .theory = entries_[letter].theory};
  return parameters;
}

/// A symbol that the problem uses goes before one that it does not, and one in scope before one that is hidden.
SymbolId Alphabet::symbol_named(std::string_view name) const {
  std::optional<std::pair<int, SymbolId>> best;
  Speller speller(name);
  for (std::uint32_t i = 0; i < program_->signature.size(); ++i) {
    const SymbolId id{i};
    const Symbol& symbol = program_->signature[id];
    if (symbol.kind != SymbolKind::Function && symbol.kind != SymbolKind::Constructor) continue;
    const bool is_used = symbols_.contains(id);
    if (is_used) speller.consider(symbol.name);
    if (symbol.name != name && symbol.qualifier + '.' + symbol.name != name) continue;
    const std::pair candidate((is_used ? 2 : 0) + (symbol.qualifier.empty() ? 1 : 0), id);
    best = std::max(best.value_or(candidate), candidate);
  }
  if (best) return best->second;
  const Notes suggestion = speller.suggestion();
  throw BadOrder(fmt::format("the order names {}, but there is no such symbol{}", quote(name),
                             suggestion.empty() ? "" : "; " + suggestion[0]));
}

order::Specification Alphabet::parse_order(std::string_view text) {
  return order::parse_order(text, [&](std::string_view name) {
    const Letter letter = letter_of(symbol_named(without_brackets(name)));
    return order::Given{.letter = letter, .arity = entries_[letter].arity, .theory = entries_[letter].theory};
  });
}

std::string Alphabet::show_order(const order::Parameters& parameters) const {
  std::vector<std::string> names;
  for (const Entry& entry : entries_) {
    const bool has_name = entry.symbol && program_->signature[*entry.symbol].origin == Origin::Declared &&
                          program_->signature[*entry.symbol].kind != SymbolKind::Closure;
    names.push_back(has_name ? name_in_order(*program_, *entry.symbol) : "");
  }
  return order::show_order(parameters, names);
}

}  // namespace valley::prover
