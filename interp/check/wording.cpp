#include "interp/check/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "lang/program/show.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kLongestTerm = 600;
constexpr std::size_t kLongestList = 12;

std::string invented_name(std::size_t number) {
  return number < 3 ? std::string(1, "xyz"[number]) : fmt::format("x{}", number - 2);
}

}  // namespace

Wording::Wording(const System& system, std::span<const Term> terms, std::span<const Variable> written)
    : system_(system) {
  std::unordered_set<std::string> taken;
  for (std::uint32_t i = 0; i < system.source().signature.size(); ++i) {
    if (system[SymbolId{i}].arity == 0) taken.insert(system[SymbolId{i}].name);
  }
  std::size_t invented = 0;
  for (const Term term : terms) {
    names_.resize(std::max<std::size_t>(names_.size(), variable_bound(term)));
    for (const Term variable : variables_of(term)) {
      const std::uint32_t number = variable.variable();
      std::string& name = names_[number].name;
      if (!name.empty()) continue;
      const bool is_written = number < written.size() && written[number].name != "_";
      name = is_written ? written[number].name : invented_name(invented++);
      while (!taken.insert(name).second) name = is_written ? name + '\'' : invented_name(invented++);
    }
  }
}

std::string Wording::operator()(Term term) const { return show_briefly(system_.program(), term, names_, kLongestTerm); }

std::string quoted_rule(const System& system, RuleId rule) {
  std::string text = show_rule(system.source(), system.written(rule));
  if (text.size() > kLongestTerm) {
    text = show_briefly(system.source(), system.written(rule).left, system.written(rule).variables) + " -> ...";
  }
  return "`" + text + "`";
}

std::string show_pattern(const System& system, Term pattern) {
  return show_briefly(system.program(), pattern, std::vector<Variable>(variable_bound(pattern), {"_"}), kLongestTerm);
}

std::vector<std::string> names_of_owners(const System& system, std::span<const SymbolId> symbols) {
  SymbolSet owners;
  for (const SymbolId symbol : symbols) owners.insert(system.owner(symbol));
  std::vector<SymbolId> sorted = owners.members();
  std::erase_if(sorted, [&](SymbolId id) { return system[id].builtin == Builtin::Apply || system.is_lifted(id); });
  std::stable_partition(sorted.begin(), sorted.end(), [&](SymbolId id) { return !system.program().is_standard(id); });
  std::vector<std::string> names;
  for (const SymbolId symbol : sorted) names.push_back(show_name(system.program(), symbol));
  return names;
}

std::string quoted_list(std::span<const std::string> names) {
  const std::size_t shown = names.size() > kLongestList ? kLongestList - 1 : names.size();
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) text += i + 1 == names.size() ? " and " : ", ";
    text += names[i].starts_with('`') ? names[i] : "`" + names[i] + "`";
  }
  return shown == names.size() ? text : fmt::format("{} and {} more", text, names.size() - shown);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace valley::check
