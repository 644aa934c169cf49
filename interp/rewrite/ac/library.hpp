// What is known of each symbol, and its rules as plans, which are made when it is first called.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "interp/rewrite/ac/bag.hpp"
#include "interp/rewrite/ac/plan.hpp"
#include "interp/rewrite/reach.hpp"
#include "interp/rewrite/shapes.hpp"
#include "lang/term/modulo.hpp"

namespace valley {
class Rulebook;
}

namespace valley::ac {

/// A sum with more distinct summands than this is searched for redexes only around its new ones.
inline constexpr std::uint32_t kSmallSum = 8;

struct Definition {
  SymbolId symbol{};
  std::uint32_t arity = 0;
  Builtin builtin = Builtin::None;
  bool is_ac = false;
  bool commutes = false;
  /// No step starts at it.
  bool is_free = false;
  /// What it adds to a normal form that holds it.
  Contents contents = 0;
  /// The argument by which its applications are found in a sum.
  std::uint32_t key_argument = 0;
  /// A bit for each argument that every rule evaluates.
  std::optional<std::uint64_t> strict;

  /// The size of a frame. 0 until the plans are made.
  std::uint32_t registers = 0;
  /// A bit for each argument of a type whose head normal forms are normal, and the same for the result.
  std::uint64_t atomic = 0;
  bool has_atomic_result = false;
  std::vector<Plan> ordinary;
  std::vector<Plan> otherwise;
  /// Some argument is evaluated for one rule that another rule can do without.
  bool is_parallel = false;
  /// Of an AC symbol, for large sums: plans for a redex that holds a given summand, and those for all other redexes.
  std::vector<Plan> anchored;
  std::vector<Plan> unanchored;

  /// How many calls are to pass before one is offered to the machine, and how many did last time. See offload.hpp.
  std::uint64_t calls_to_wait = 0;
  std::uint64_t patience = 0;
};

class Library {
 public:
  explicit Library(Rulebook& rules);

  /// It comes first, so that it goes last.
  Pool pool;

  Rulebook& rules() const { return rules_; }
  const Program& program() const { return program_; }
  /// For terms that plans refer to.
  const Modulo& modulo() const { return modulo_; }

  Definition& operator[](SymbolId symbol) { return definitions_[index_of(symbol)]; }
  void prepare(Definition& definition) {
    if (definition.registers == 0) make_plans(definition);
  }

  /// `variables` has a register for each variable of the term. For a right side, `uses` says how often each occurs.
  const Code* compile(Term term, std::span<const Register> variables, std::span<const std::uint32_t> uses = {});
  /// Keeps a rule for plans to refer to.
  const CanonicalRule* keep(CanonicalRule rule) { return &kept_rules_.emplace_back(std::move(rule)); }

  /// Whether the symbol is a function without arguments that makes no choice.
  bool is_global(const Definition& definition);
  /// Whether the machine can run a call of it, and loses no shared work in doing so.
  bool suits_machine(SymbolId symbol) { return !unsuited_.find(symbol); }

  const Ref& truth(bool value) const { return value ? true_ : false_; }

 private:
  void make_plans(Definition& definition);
  void choose_key_arguments();
  Code code_of(Term term, std::span<const Register> variables = {}, std::span<const std::uint32_t> uses = {});
  Code constant(Ref node);

  Rulebook& rules_;
  const Program& program_;
  TermStore terms_;
  Modulo modulo_;
  std::vector<Definition> definitions_;
  std::deque<std::vector<Code>> code_;
  std::deque<CanonicalRule> kept_rules_;
  std::vector<Ref> constants_;
  Ref true_;
  Ref false_;
  Reach unsuited_;
};

/// The key of an application, from a function that gives those of its arguments.
template <typename KeyOf>
Key key_of_application(const Definition& definition, std::uint32_t arity, const KeyOf& key_of) {
  const std::uint32_t head = index_of(definition.symbol);
  std::uint64_t hash = head;
  Key held = definition.contents;
  Key indexed = 0;
  for (std::uint32_t i = 0; i < arity; ++i) {
    const Key argument = key_of(i);
    hash = definition.commutes ? hash + key::mix(argument + 8) : key::mix(hash + argument);
    held |= argument;
    if (i == definition.key_argument) indexed = argument;
  }
  if (definition.commutes || arity == 0) return key::of_hash(head, key::mix(hash), key::contents(held));
  return key::of_argument(head, indexed) | (hash & key::kDigestMask) << key::kDigestAt | key::contents(held);
}

/// An application whose arguments are yet to be filled in. It is pending unless its symbol is free.
inline Ref make_application(Pool& pool, const Definition& definition, std::size_t arity) {
  const Node::State state = definition.is_free && !definition.is_ac ? Node::State::Head : Node::State::Pending;
  Ref node = make_node(pool, Node::Kind::Application, state, index_of(definition.symbol), arity);
  node->commutes = definition.commutes;
  return node;
}

/// Marks an application as normal. Its arguments are, and none forwards.
inline void seal(Node* node, const Definition& definition) {
  node->key = key_of_application(definition, node->length, [&](std::uint32_t i) { return node->arguments()[i]->key; });
  node->state = Node::State::Normal;
}

/// Marks a sum as normal.
inline void seal_sum(Node* node, const Definition& definition) {
  const Tree& tree = *node->bag().tree();
  node->key = key::of_hash(node->head, key::mix(tree.hash + node->head), tree.contents);
  node->is_flexible = !definition.is_free && (tree.contents & kHasUnknown) != 0;
  node->state = Node::State::Normal;
}

/// The only summand of the bag, or else a pending sum.
inline Ref make_sum(Pool& pool, SymbolId symbol, Bag bag) {
  if (bag.size() == 1) return Ref(bag.first());
  Ref node = make_node(pool, Node::Kind::Sum, Node::State::Pending, index_of(symbol), 0);
  new (&node->bag()) Bag(std::move(bag));
  return node;
}

inline bool is_sum_of(const Node* node, SymbolId symbol) {
  return node->is(Node::Kind::Sum) && node->symbol() == symbol;
}

}  // namespace valley::ac
