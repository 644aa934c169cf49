#include "interp/rewrite/position.hpp"

#include "lang/term/deep_stack.hpp"

namespace valley {
namespace {

void visit_below(Term term, Position& position, const std::function<bool(Term, const Position&)>& visit) {
  check_depth();
  if (term.is_variable() || !visit(term, position)) return;
  for (std::uint32_t i = 0; i < term.arity(); ++i) {
    position.push_back(i);
    visit_below(term[i], position, visit);
    position.pop_back();
  }
}

}  // namespace

Term subterm_at(Term term, const Position& position) {
  for (const std::uint32_t index : position) term = term[index];
  return term;
}

Term replace_at(TermStore& terms, Term term, const Position& position, Term replacement) {
  std::vector<Term> above;
  for (const std::uint32_t index : position) {
    above.push_back(term);
    term = term[index];
  }
  for (std::size_t level = position.size(); level-- > 0;) {
    std::vector<Term> arguments(above[level].arguments().begin(), above[level].arguments().end());
    arguments[position[level]] = replacement;
    replacement = terms.apply(above[level].symbol(), arguments);
  }
  return replacement;
}

void visit_positions(Term term, const std::function<bool(Term, const Position&)>& visit) {
  Position position;
  visit_below(term, position, visit);
}

std::string show_position(const Position& position) {
  constexpr std::size_t kShownAtEachEnd = 8;
  if (position.empty()) return "root";
  std::string text;
  for (std::size_t level = 0; level < position.size(); ++level) {
    if (level == kShownAtEachEnd && position.size() > 3 * kShownAtEachEnd) {
      level = position.size() - kShownAtEachEnd;
      text += "..";
    }
    if (level > 0) text += '.';
    text += std::to_string(position[level] + 1);
  }
  return text;
}

}  // namespace valley
