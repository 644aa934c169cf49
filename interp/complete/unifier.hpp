// Unification of flat terms from two clauses.
//
// Nothing is renamed apart or copied. Each term comes with a bank, 0 or 1, that tells whose variables it holds, and
// a binding points into the clause. Only a successful unification is paid for, when instances are written.
//
// Modulo AC there can be many unifiers. `lang/term` finds them, and each is then bound here in turn, with its own
// variables in a third bank.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "interp/complete/clause.hpp"
#include "interp/order/meter.hpp"
#include "interp/order/theories.hpp"
#include "lang/term/function_ref.hpp"

namespace valley::prover {

struct Banked {
  Flat term{};
  std::uint32_t bank = 0;
};

class Unifier {
 public:
  explicit Unifier(order::Meter& meter, order::Theories theories = {})
      : meter_(meter), theories_(std::move(theories)) {}

  /// Forgets the last unifier, and finds a most general one of these terms, as if all letters were free.
  bool unify(Banked a, Banked b);
  /// Binds each of a complete set of unifiers modulo the theories in turn, until one is accepted. The visitor may use
  /// this object for other terms once it has written its instances. Throws TooDeep if it takes too long.
  bool each_unifier(Banked a, Banked b, FunctionRef<bool()> visit);

  /// Appends the instance of a term. The variables that stay open are numbered as they are first written. Throws
  /// TooDeep if the instance is far too large for a clause.
  void write(Banked source, Cells& out);
  /// The same, with the instance of `replacement` in place of the subterm at `place`.
  void write(Banked source, const Cell* place, Banked replacement, Cells& out);

 private:
  static constexpr std::uint32_t kBanks = 3;

  struct Slot {
    Banked image;
    /// Where its instance is in `instances_`, or 0.
    std::size_t instance = 0;
  };

  static std::size_t index_of(Banked variable) {
    return kBanks * std::size_t{variable.term.variable()} + variable.bank;
  }
  void forget();
  Slot& touch(Banked variable);
  Flat instance_of(Banked variable);
  void build_instance(Banked variable);
  Banked resolve(Banked source) const;
  bool solve(Banked a, Banked b);
  bool occurs(std::size_t variable, Banked source);

  order::Meter& meter_;
  order::Theories theories_;
  std::vector<Slot> slots_;
  std::vector<std::size_t> trail_;
  Cells instances_;
  std::uint32_t open_variables_ = 0;
  /// For `write`: where each cell of the source went.
  std::vector<const Cell*> places_;
};

}  // namespace valley::prover
