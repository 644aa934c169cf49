// Lazy evaluation modulo C and AC.
//
// A call is evaluated outermost, as on the other engines. A sum is evaluated innermost: its summands are brought to
// normal form, since their keys sort them, and then rules apply to the bag of them until none does (sums.hpp).
//
// A right side is run as code, and what is sure to be needed in it becomes no node. Where `deep` is set, the caller
// will want the whole normal form, so the arguments of constructors are needed too.
#pragma once

#include "interp/rewrite/ac/run.hpp"

namespace valley::ac {

/// A head normal form of the code's instance.
Ref evaluate(Run& run, const Code& code, Ref* registers, bool deep);
/// The instance as a graph, with no step taken.
Ref delay(Run& run, const Code& code, Ref* registers);
/// The shared node of a function without arguments.
Ref global(Run& run, const Definition& definition);

void force_pending(Run& run, Ref& ref, bool deep);
void normalise_parts(Run& run, Ref& ref);

/// These leave the reference at the result, past any forwarding.
inline void force(Run& run, Ref& ref, bool deep = false) {
  if (!ref->is_evaluated()) force_pending(run, ref, deep);
}
inline void normalise(Run& run, Ref& ref) {
  if (!ref->is_normal()) normalise_parts(run, ref);
}

/// Marks a pending node as under evaluation for as long as it lives.
class Busy {
 public:
  explicit Busy(Node* node) : node_(node) { node->state = Node::State::Busy; }
  Busy(const Busy&) = delete;
  Busy& operator=(const Busy&) = delete;
  ~Busy() {
    if (node_->state == Node::State::Busy) node_->state = Node::State::Pending;
  }

 private:
  Node* node_;
};

}  // namespace valley::ac
