#include "interp/machine/instantiate.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "interp/compile/specialise.hpp"
#include "interp/machine/node.hpp"
#include "interp/machine/poll.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

/// Whether the term is the same in every branch of the search.
bool is_fixed(Functions& functions, Term term) {
  return term.is_ground() && functions.is_deterministic(term, functions.effects(term), Mode::Prune);
}

class GoalLifter {
 public:
  GoalLifter(State& state, std::span<const Word> variables)
      : state_(state), functions_(state.library.functions), variables_(variables) {}

  /// With `expected`, it unifies the term with that and gives `true`.
  Word thunk(Term term, std::optional<Word> expected = {}) {
    const Term body = is_fixed(functions_, term) ? term : abstract(term);
    FunctionId function = functions_.lift(body, static_cast<std::uint32_t>(captured_.size()));
    if (expected) {
      function = functions_.relation(function);
      captured_.push_back(*expected);
    }
    state_.library.make_room();
    Word* node = allocate(state_, header(Kind::Thunk, function, captured_.size()) | state_.stamp);
    std::ranges::copy(captured_, node + 1);
    return tagged(node, Tag::Reference);
  }

 private:
  bool may_be_a_stream(Term call) const {
    const Signature& signature = state_.program().signature;
    const Term type = signature[call.symbol()].result;
    if (!type || type.is_variable()) return false;
    return std::ranges::any_of(signature[type.symbol()].constructors, [&](SymbolId constructor) {
      return std::ranges::count(signature[constructor].parameters, signature[constructor].result) > 0 &&
             !signature.peano(constructor);
    });
  }

  /// Replaces by parameters the variables, and the calls that are worth computing once for all branches.
  Term abstract(Term term) {
    if (term.is_variable()) return capture(term, [&] { return variables_[term.variable()]; });
    if (term.arity() == 0 || (term.is_ground() && (functions_.effects(term) & effect::kCalls) == 0)) return term;
    if (is_fixed(functions_, term) && !state_.program().is_free(term.symbol()) && !may_be_a_stream(term)) {
      return capture(term, [&] { return GoalLifter(state_, {}).thunk(term); });
    }
    return map_arguments(functions_.terms(), term, [&](Term argument) { return abstract(argument); });
  }

  Term capture(Term term, const auto& value) {
    const auto place = static_cast<std::size_t>(std::ranges::find(parts_, term) - parts_.begin());
    if (place == parts_.size()) {
      parts_.push_back(term);
      captured_.push_back(value());
    }
    return functions_.terms().variable(static_cast<std::uint32_t>(place));
  }

  State& state_;
  Functions& functions_;
  std::span<const Word> variables_;
  std::vector<Term> parts_;
  std::vector<Word> captured_;
};

/// The compiler keeps what it is shown, so it needs a copy in its own store. A large term is not compiled.
Term for_compiler(State& state, Term term) {
  return term.size() > kLargestCompiled ? term : copy_into(state.library.functions.terms(), term);
}

Word instantiate_side(State& state, Term side, std::span<const Word> variables) {
  if (side.arity() == 0 || side.size() > kLargestCompiled) return instantiate(state, side, variables, Mode::Prune);
  return GoalLifter(state, variables).thunk(side);
}

Effects note_effects(State& state, SymbolId symbol) {
  const Effects effects = state.library.functions.effects(symbol);
  state.searches = state.searches || (effects & effect::kSearches) != 0;
  return effects;
}

Word* instantiate_node(State& state, Word head, std::span<const Term> arguments, std::span<const Word> variables,
                       Mode mode) {
  check_depth();
  if (state.nursery_is_full() && state.memory() > state.heap.limit()) check_limits(state);
  Word* node = allocate(state, head);
  for (std::size_t place = 0; place < arguments.size(); ++place) {
    node[1 + place] = instantiate(state, arguments[place], variables, mode);
  }
  return node;
}

Word instantiate_call(State& state, Term term, std::span<const Word> variables, Mode mode) {
  Functions& functions = state.library.functions;
  const Effects effects = note_effects(state, term.symbol());
  if (term.arity() == 0 && functions.is_deterministic(term, effects, mode))
    return global(state, index_of(term.symbol()));
  const Call call = specialise_root(functions, term.symbol(), term.arguments());
  note_effects(state, call.function);
  state.library.make_room();
  const Word head = header(Kind::Thunk, index_of(call.function), call.arguments.size()) | state.stamp;
  return tagged(instantiate_node(state, head, call.arguments, variables, mode), Tag::Reference);
}

}  // namespace

Word instantiate(State& state, Term term, std::span<const Word> variables, Mode mode) {
  if (term.is_variable()) return variables[term.variable()];
  Library& library = state.library;
  if (term.is_application() && !term.is(builtin::kNumeral) && !library.functions.is_free(term.symbol())) {
    return instantiate_call(state, term, variables, mode);
  }
  if (const std::optional<Word> word = library.constants.immediate(term)) return *word;
  if (term.is_integer()) return write_big(std::exchange(state.hp, state.hp + words_for(term.magnitude().size())), term);
  note_effects(state, term.symbol());
  const Word* node =
      instantiate_node(state, library.constants.header_of(term.symbol()), term.arguments(), variables, mode);
  return library.constants.counts(term.symbol()) && can_count_on(node[1]) ? node[1] + kOne : tagged(node, Tag::Data);
}

Word instantiate_goal(State& state, Term term, std::span<const Word> variables) {
  return instantiate_side(state, for_compiler(state, term), variables);
}

std::pair<Word, Word> instantiate_equation(State& state, Term left, Term right, std::span<const Word> variables) {
  Functions& functions = state.library.functions;
  const auto has_calls = [&](Term side) { return (functions.effects(side) & effect::kCalls) != 0; };
  const auto is_searched = [&](Term side) { return has_calls(side) && !is_fixed(functions, side); };
  left = for_compiler(state, left);
  right = for_compiler(state, right);
  if (left.size() <= kLargestCompiled && right.size() <= kLargestCompiled) {
    // Where one side is data, it does not matter which is evaluated first.
    if (!has_calls(left) && is_searched(right)) std::swap(left, right);
    if (left.arity() > 0 && is_searched(left) && !is_searched(right) && !right.is(builtin::kTrue)) {
      const Word expected = instantiate_side(state, right, variables);
      return {GoalLifter(state, variables).thunk(left, expected), kTrue};
    }
  }
  return {instantiate_side(state, left, variables), instantiate_side(state, right, variables)};
}

Word global(State& state, FunctionId function) {
  Word& slot = state.globals[function];
  if (slot == 0) {
    // With no stamp it counts as older than every choice point, as it must: it outlives them.
    state.heap.write(&slot, tagged(allocate(state, header(Kind::Thunk, function, 0)), Tag::Reference));
    state.used_globals.push_back(function);
  }
  return slot;
}

}  // namespace valley
