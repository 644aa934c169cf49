#include "interp/machine/colouring.hpp"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"

namespace valley {
namespace {

struct Vertex {
  /// Null while the type is not known to be an enumeration.
  const std::vector<SymbolId>* colours = nullptr;
  std::vector<SymbolId> excluded;
  std::vector<Vertex*> neighbours;
  std::optional<SymbolId> colour;
};

class Colouring {
 public:
  Colouring(const Program& program, TermStore& terms, Budget& budget)
      : signature_(program.signature), terms_(terms), budget_(budget) {}

  void add_disequality(Term left, Term right) {
    if (!left.is_variable()) return;
    Vertex& vertex = graph_[left.variable()];
    if (right.is_variable()) {
      vertex.neighbours.push_back(&graph_[right.variable()]);
      vertex.neighbours.back()->neighbours.push_back(&vertex);
    } else if (right.is_application() && signature_[right.symbol()].kind == SymbolKind::Constructor) {
      vertex.excluded.push_back(right.symbol());
      typed_.emplace_back(&vertex, signature_[right.symbol()].result);
    }
  }

  /// Learns the types of the variables in a value.
  void add_value(Term value, Term value_type) {
    for (std::vector<std::pair<Term, Term>> pending{{value, value_type}}; !graph_.empty() && !pending.empty();) {
      const auto [part, type] = pending.back();
      pending.pop_back();
      if (part.is_ground() || !type) continue;
      if (part.is_variable()) {
        if (graph_.contains(part.variable())) typed_.emplace_back(&graph_[part.variable()], type);
        continue;
      }
      const Symbol& constructor = signature_[part.symbol()];
      Substitution instance;
      if (constructor.kind != SymbolKind::Constructor || !match(constructor.result, type, instance)) continue;
      for (std::size_t place = 0; place < part.arity(); ++place) {
        pending.emplace_back(part[place], instance.apply(terms_, constructor.parameters[place]));
      }
    }
  }

  bool solve() {
    return std::ranges::all_of(typed_,
                               [&](const auto& known) { return colour(component(*known.first, known.second)); });
  }

 private:
  /// The vertices connected to `first`, nearest first, unless they were listed before or are of no enumeration.
  std::vector<Vertex*> component(Vertex& first, Term type) const {
    if (first.colours != nullptr || !type.is_application()) return {};
    const Symbol& about = signature_[type.symbol()];
    const auto is_constant = [&](SymbolId constructor) { return signature_[constructor].arity == 0; };
    if (about.kind != SymbolKind::DataType || about.constructors.empty()) return {};
    if (!std::ranges::all_of(about.constructors, is_constant)) return {};
    first.colours = &about.constructors;
    std::vector<Vertex*> found{&first};
    for (std::size_t place = 0; place < found.size(); ++place) {
      for (Vertex* next : found[place]->neighbours) {
        if (std::exchange(next->colours, first.colours) == nullptr) found.push_back(next);
      }
    }
    return found;
  }

  bool colour(std::span<Vertex* const> vertices) {
    if (vertices.empty()) return true;
    check_depth();
    constexpr std::uint64_t kCheckEvery = 4096;
    if (++tries_ % kCheckEvery == 0) budget_.check(0);
    Vertex& vertex = *vertices.front();
    for (const SymbolId candidate : *vertex.colours) {
      const auto has_it = [&](const Vertex* other) { return other->colour == candidate; };
      if (std::ranges::count(vertex.excluded, candidate) > 0 || std::ranges::any_of(vertex.neighbours, has_it))
        continue;
      vertex.colour = candidate;
      if (colour(vertices.subspan(1))) return true;
    }
    vertex.colour.reset();
    return false;
  }

  const Signature& signature_;
  TermStore& terms_;
  Budget& budget_;
  std::map<std::uint32_t, Vertex> graph_;
  std::vector<std::pair<Vertex*, Term>> typed_;
  std::uint64_t tries_ = 0;
};

}  // namespace

bool can_be_coloured(const Program& program, TermStore& terms, const Answer& answer, std::span<const Term> types,
                     Budget& budget) {
  Colouring colouring(program, terms, budget);
  for (const Condition& constraint : answer.constraints) {
    if (constraint.left.is(builtin::kNotEqual) && constraint.right.is(builtin::kTrue)) {
      colouring.add_disequality(constraint.left[0], constraint.left[1]);
    }
  }
  for (std::size_t place = 0; place < types.size(); ++place) colouring.add_value(answer.values[place], types[place]);
  return colouring.solve();
}

}  // namespace valley
