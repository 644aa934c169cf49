#include "lang/program/types.hpp"

#include <algorithm>
#include <utility>

#include "lang/term/deep_stack.hpp"

namespace valley {
namespace {

/// Below this size, walking a type as a tree is cheaper than remembering what was seen.
constexpr std::uint32_t kSmallType = 32;

Type& slot_of(Term variable, Instance& instance) {
  if (variable.variable() >= instance.variables.size()) instance.variables.resize(variable.variable() + 1, kNoType);
  return instance.variables[variable.variable()];
}

}  // namespace

Type Types::add(Node made) {
  made.level = level_;
  nodes_.push_back(made);
  return Type{static_cast<std::uint32_t>(nodes_.size() - 1)};
}

Type Types::apply(SymbolId symbol, std::span<const Type> arguments) {
  const auto first = static_cast<std::uint32_t>(arguments_.size());
  arguments_.insert(arguments_.end(), arguments.begin(), arguments.end());
  return add({Kind::Applied, symbol, first, static_cast<std::uint32_t>(arguments.size())});
}

Type Types::find(Type type) {
  Type root = type;
  while (node(root).link != kNoType) root = node(root).link;
  while (type != root) type = std::exchange(node(type).link, root);
  return root;
}

template <typename Visit>
void Types::for_each_variable(Type type, const Visit& visit) {
  ++visit_;
  for (unvisited_.assign(1, type); !unvisited_.empty();) {
    const Type next = find(unvisited_.back());
    unvisited_.pop_back();
    if (node(next).ground || std::exchange(node(next).last_visit, visit_) == visit_) continue;
    if (node(next).kind == Kind::Open) visit(node(next));
    for (std::uint32_t i = 0; i < node(next).arity; ++i) unvisited_.push_back(argument(next, i));
  }
}

Type Types::instantiate(Term type, Instance& instance) {
  if (type.is_variable()) {
    Type& slot = slot_of(type, instance);
    return slot == kNoType ? slot = fresh() : slot;
  }
  auto* const memory = type.is_ground() ? &ground_ : type.size() > kSmallType ? &instance.subterms : nullptr;
  if (memory != nullptr) {
    if (const auto known = memory->find(type); known != memory->end()) return known->second;
  }
  check_depth();
  std::vector<Type> arguments;
  for (const Term part : type.arguments()) arguments.push_back(instantiate(part, instance));
  const Type made = apply(type.symbol(), arguments);
  if (type.is_ground()) node(made).ground = type;
  if (memory != nullptr) memory->emplace(type, made);
  return made;
}

Types::Outcome Types::match(Term type, Type target, Instance& instance) {
  if (type.is_variable() && slot_of(type, instance) == kNoType) {
    slot_of(type, instance) = target;
    return Outcome::Unified;
  }
  target = find(target);
  if (type.is_variable() || type.is_ground() || type.size() > kSmallType || symbol_of(target) != type.symbol()) {
    return unify(instantiate(type, instance), target);
  }
  for (std::uint32_t i = 0; i < type.arity(); ++i) {
    if (const Outcome outcome = match(type[i], argument(target, i), instance); outcome != Outcome::Unified)
      return outcome;
  }
  return Outcome::Unified;
}

Types::Outcome Types::unify(Type left, Type right) {
  left = find(left);
  right = find(right);
  if (left == right) return Outcome::Unified;
  if (node(right).kind < node(left).kind) std::swap(left, right);
  if (node(left).kind <= Kind::Numeric) return bind(left, right);
  if (node(left).kind != Kind::Applied || node(left).symbol != node(right).symbol) return Outcome::Clash;
  check_depth();
  for (std::uint32_t i = 0; i < node(left).arity; ++i) {
    if (const Outcome outcome = unify(argument(left, i), argument(right, i)); outcome != Outcome::Unified)
      return outcome;
  }
  // Merging the nodes saves comparing shared parts again.
  left = find(left);
  right = find(right);
  if (node(left).ground) std::swap(left, right);
  if (left != right) node(left).link = right;
  return Outcome::Unified;
}

Types::Outcome Types::bind(Type variable, Type type) {
  Node& bound = node(variable);
  if (bound.kind == Kind::Numeric && node(type).kind != Kind::Numeric &&
      !(node(type).kind == Kind::Applied && numerals_.has_any(node(type).symbol))) {
    return Outcome::Clash;
  }
  bool occurs = false;
  for_each_variable(type, [&](Node& inner) {
    occurs = occurs || &inner == &bound;
    inner.level = std::min(inner.level, bound.level);
  });
  if (occurs) return Outcome::Infinite;
  bound.link = type;
  return Outcome::Unified;
}

std::optional<SymbolId> Types::symbol_of(Type type) {
  const Node& found = node(find(type));
  return found.kind == Kind::Applied ? std::optional(found.symbol) : std::nullopt;
}

void Types::leave_binding(Type type) {
  --level_;
  for_each_variable(type, [&](Node& variable) {
    if (variable.level > level_) variable.kind = Kind::Parameter;
  });
}

void Types::pin(Type type) {
  if (level_ > 0) for_each_variable(type, [](Node& variable) { variable.level = 0; });
}

Type Types::specialize(Type type) {
  std::unordered_map<Type, Type> copies;
  return specialize(type, copies);
}

Type Types::specialize(Type type, std::unordered_map<Type, Type>& copies) {
  type = find(type);
  if (node(type).ground || node(type).kind < Kind::Parameter) return type;
  if (const auto known = copies.find(type); known != copies.end()) return known->second;
  if (node(type).kind == Kind::Parameter) return copies[type] = fresh();
  check_depth();
  std::vector<Type> arguments;
  for (std::uint32_t i = 0; i < node(type).arity; ++i) arguments.push_back(specialize(argument(type, i), copies));
  return copies[type] = apply(node(type).symbol, arguments);
}

Term Freezer::freeze(Type type) {
  type = types_.find(type);
  Types::Node& node = types_.node(type);
  if (node.ground) return node.ground;
  if (node.kind == Types::Kind::Numeric) return terms_.apply(numeral_type_);
  if (const auto known = frozen_.find(type); known != frozen_.end()) return known->second;
  met_rigid_ = met_rigid_ || node.kind == Types::Kind::Rigid;
  if (node.kind != Types::Kind::Applied) return frozen_[type] = terms_.variable(variables_++);
  check_depth();
  std::vector<Term> arguments;
  for (std::uint32_t i = 0; i < node.arity; ++i) arguments.push_back(freeze(types_.argument(type, i)));
  return frozen_[type] = terms_.apply(node.symbol, arguments);
}

}  // namespace valley
