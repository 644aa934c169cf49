// What the four checks share about one system. Each part is worked out when it is first asked for.
#pragma once

#include <optional>
#include <vector>

#include "interp/check/coverage.hpp"
#include "interp/check/overlaps.hpp"

namespace valley::check {

class Analysis {
 public:
  Analysis(const Program& program, const SymbolSet& roots, Budget& budget) : system(program, roots, budget) {}

  const Overlaps& overlaps();
  /// Of each function, taking it that the testing of conditions ends.
  const std::vector<Coverage>& coverage();
  /// The functions that may get stuck on data values, themselves or in what they call.
  const SymbolSet& partial();
  /// The functions in whose own text a divisor may be zero.
  const SymbolSet& dividing();
  /// The functions that reach a division by anything but a literal, whatever guards it.
  SymbolSet doubtful_divisions();

  System system;
  Stepper stepper{system};
  Engine engine{system};

 private:
  void find_builders();
  void cover_all();
  SymbolSet find_divisions();

  std::optional<Overlaps> overlaps_;
  std::vector<Coverage> coverage_;
  SymbolSet dividing_;
  std::optional<SymbolSet> partial_;
};

}  // namespace valley::check
