// The subterm criterion (Hirokawa and Middeldorp, 2004): each function is judged by one of its arguments, and a call is
// smaller if that argument is a proper subterm. The arguments in a chain terminate, so no rule needs to be oriented.
#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "interp/check/termination/ordering.hpp"

namespace valley::check {
namespace {

class Projection final : public Ordering {
 public:
  Projection(Formula& formula, const Alphabet& alphabet) : formula_(formula), alphabet_(alphabet) {
    for (const SymbolId root : alphabet.roots.members()) {
      std::vector<Bit>& choice = choices_[root];
      Bit is_taken = kFalse;
      for (std::uint32_t i = 0; i < alphabet.system[root].arity; ++i) {
        choice.push_back(formula.both(formula.unknown(), -is_taken));
        is_taken = formula.either(is_taken, choice.back());
      }
    }
  }

  Comparison compare(Term s, Term t) override {
    Comparison found;
    for (std::size_t i = 0; i < s.arity(); ++i) {
      for (std::size_t j = 0; j < t.arity(); ++j) {
        alphabet_.system.tick(s[i].size());
        if (!has_subterm(s[i], t[j])) continue;
        const Bit is_chosen = formula_.both(choices_.at(s.symbol())[i], choices_.at(t.symbol())[j]);
        found.weak = formula_.either(found.weak, is_chosen);
        if (s[i] != t[j]) found.strict = formula_.either(found.strict, is_chosen);
      }
    }
    return found;
  }

  Bit regards(SymbolId /*symbol*/, std::size_t /*argument*/) override { return kFalse; }

  std::vector<std::string> describe(std::span<const SymbolId> /*symbols*/) override {
    std::vector<std::string> phrases;
    for (const SymbolId root : alphabet_.roots.members()) {
      const std::vector<Bit>& choice = choices_.at(root);
      phrases.push_back(fmt::format("argument {} of {}", std::ranges::find(choice, kTrue) - choice.begin() + 1,
                                    alphabet_.name(root)));
    }
    return phrases;
  }

 private:
  Formula& formula_;
  const Alphabet& alphabet_;
  std::unordered_map<SymbolId, std::vector<Bit>> choices_;
};

}  // namespace

std::unique_ptr<Ordering> make_projection(Formula& formula, const Alphabet& alphabet) {
  return std::make_unique<Projection>(formula, alphabet);
}

}  // namespace valley::check
