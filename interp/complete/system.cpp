#include "interp/complete/system.hpp"

#include <algorithm>
#include <tuple>

#include "interp/complete/rewriter.hpp"
#include "interp/complete/strategy.hpp"
#include "interp/complete/theory.hpp"
#include "interp/complete/typing.hpp"

namespace valley::prover {

namespace {

/// Adds the letters that the term needs. Any two terms get theirs in the same sequence, so that they are rewritten
/// under one order. An unknown has the sort of the place where it stands.
void extend(Alphabet& alphabet, Term term, const Program& program, TermStore& terms) {
  std::vector<Term> parts;
  visit_subterms(term, [&](Term part) {
    parts.push_back(part);
    return true;
  });
  std::ranges::sort(parts, std::greater(), [](Term part) {
    const std::uint32_t head = part.is_variable()      ? part.variable()
                               : part.is_application() ? index_of(part.symbol())
                                                       : 0;
    const std::vector<std::uint64_t> digits = part.is_integer()
                                                  ? std::vector(part.magnitude().begin(), part.magnitude().end())
                                                  : std::vector<std::uint64_t>{};
    return std::tuple(part.kind(), head, part.is_character() ? part.character() : 0,
                      part.is_integer() && part.is_negative(), digits);
  });
  Typing typing(program.signature, terms);
  const Scheme types = typing.generalise(typing.type_of(term));
  for (const Term part : parts) {
    if (part.is_variable()) alphabet.constant_for(part, sort_of_type(types.variables[part.variable()]));
    alphabet.head_of(part);
  }
}

}  // namespace

order::Parameters adopt_order(const System& system, const Alphabet& alphabet) {
  Alphabet both = system.alphabet;
  order::Parameters extended = system.order;
  std::vector<Letter> letters{kLeast, kGoal};
  for (Letter letter = kGoal + 1; letter < alphabet.size(); ++letter) {
    const Alphabet::Entry& entry = alphabet[letter];
    letters.push_back(entry.symbol ? both.letter_of(*entry.symbol) : both.constant_for(entry.meaning, entry.sort));
    if (letters.back() == std::ssize(extended.letters)) extended.extend(entry.arity);
  }
  order::Parameters adopted{.family = extended.family, .least_value = extended.least_value};
  for (const Letter letter : letters) adopted.letters.push_back(extended.letters[letter]);
  return adopted;
}

Term normal_form(const System& system, Term term, std::uint32_t unknowns, TermStore& terms, Budget& budget) {
  Term normal;
  on_deep_stack([&] {
    Alphabet alphabet = system.alphabet;
    if (term.size() > kLargestClause) throw TooDeep();
    extend(alphabet, term, alphabet.program(), terms);
    Cells subject;
    alphabet.flatten(term, unknowns, subject);
    order::Parameters parameters = system.order;
    while (std::ssize(parameters.letters) < alphabet.size()) {
      parameters.extend(alphabet[static_cast<Letter>(parameters.letters.size())].arity);
    }

    order::Meter meter(budget);
    const std::unique_ptr<order::Order> order = make_order(parameters, meter);
    Rewriter rewriter(*order, alphabet.sorts(), meter);
    FactId id = 0;
    for (const Rule& rule : system.decreasing) {
      Clause clause = clause_of(rule, 0, alphabet);
      const bool is_oriented = orient(clause, *order);
      rewriter.add(id++, clause, is_oriented);
    }
    Cells result;
    rewriter.normalise(Flat(subject), {}, result);
    normal = alphabet.lift(Flat(result), unknowns, terms);
  });
  return normal;
}

}  // namespace valley::prover
