#include "interp/machine/read_back.hpp"

#include "interp/machine/node.hpp"
#include "interp/machine/poll.hpp"

namespace valley {
namespace {

/// Larger numbers in unary notation become a call of `numeral`.
constexpr Word kLargestSpelledOut = 1000;
constexpr std::uint32_t kSmallestRemembered = 16;

}  // namespace

Term Reader::read(Word value) {
  begin(value, false);
  for (std::uint32_t visited = 1; !open_.empty(); ++visited) {
    constexpr std::uint32_t kCheckEvery = 1U << 16U;
    if (visited % kCheckEvery == 0) check_limits(state_, terms_.bytes() + open_.size() * sizeof(Open));
    Open& node = open_.back();
    const std::span<const Word> arguments = arguments_of(node.value);
    if (node.next_field == arguments.size()) {
      end();
    } else {
      const std::uint32_t place = node.next_field++;
      begin(arguments[place], place + 1 < arguments.size());
    }
  }
  const Term term = finished_.back();
  finished_.pop_back();
  return term;
}

void Reader::begin(Word value, bool may_be_shared) {
  value = follow(state_, value);
  if (!is_immediate(value) && !known_.empty()) {
    if (const auto known = known_.find(value); known != known_.end()) return finished_.push_back(known->second);
  }
  if (const Term term = atom(value)) return finished_.push_back(term);
  if (kind_at(value) != Kind::Successor) return open_.push_back({value, 0, may_be_shared});

  Word count = 0;
  Word end = value;
  for (; tag_of(end) == Tag::Data; end = follow(state_, field(end, 0))) ++count;
  if (is_immediate(end)) return finished_.push_back(numeral(constant_symbol(end), constant_count(end) + count));
  for (; value != end; value = follow(state_, field(value, 0))) open_.push_back({value, 1, false});
  begin(end, may_be_shared);
}

/// No term if the value has parts to be read.
Term Reader::atom(Word value) {
  if (is_small(value)) return terms_.integer(small_value(value));
  if (is_immediate(value)) {
    const SymbolId symbol = constant_symbol(value);
    if (symbol == builtin::kChar) return terms_.character(static_cast<char32_t>(constant_count(value)));
    return numeral(symbol, constant_count(value));
  }
  const Word* node = node_of(value);
  switch (kind_of(node[0])) {
    case Kind::Big: return terms_.integer(id_of(node[0]) != 0, {node + 1, limbs_of(node[0])});
    case Kind::Unknown: return terms_.variable(id_of(node[0]));
    case Kind::Variable: return known_[value] = terms_.variable(next_variable_++);
    default: return {};
  }
}

void Reader::end() {
  const Open node = open_.back();
  open_.pop_back();
  const std::size_t count = arguments_of(node.value).size();
  const std::span<const Term> arguments = std::span(finished_).last(count);
  const Term term = call(symbol_at(node.value), arguments);
  if (node.may_be_shared && term.size() >= kSmallestRemembered) known_[node.value] = term;
  finished_.resize(finished_.size() - count);
  finished_.push_back(term);
}

Term Reader::numeral(SymbolId zero, Word count) {
  if (count == 0) return terms_.apply(zero);
  if (count > kLargestSpelledOut) {
    return terms_.apply(builtin::kNumeral, {terms_.integer(static_cast<std::int64_t>(count)), terms_.apply(zero)});
  }
  std::vector<Term>& known = numerals_[zero];
  if (known.empty()) known.push_back(terms_.apply(zero));
  const SymbolId successor = state_.program().signature.peano(zero).value_or(Peano()).successor;
  while (known.size() <= count) known.push_back(terms_.apply(successor, {known.back()}));
  return known[count];
}

/// The body of a lifted function is small, and belongs to the compiler's store.
Term Reader::expand(Term body, std::span<const Term> arguments) {
  if (body.is_variable()) return arguments[body.variable()];
  if (body.is_character()) return terms_.character(body.character());
  if (body.is_integer()) return terms_.integer(body.is_negative(), body.magnitude());
  std::vector<Term> parts;
  for (const Term part : body.arguments()) parts.push_back(expand(part, arguments));
  return call(body.symbol(), parts);
}

Term Reader::call(SymbolId function, std::span<const Term> arguments) {
  Functions& functions = state_.library.functions;
  return functions.is_symbol(function) ? terms_.apply(function, arguments)
                                       : expand(functions[function].body, arguments);
}

}  // namespace valley
