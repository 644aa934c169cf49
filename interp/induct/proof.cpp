#include "interp/induct/proof.hpp"

#include <set>
#include <unordered_set>

namespace valley::induct {

std::vector<LawId> laws_used_by(const Proof& proof) {
  std::vector<const Case*> cases{&proof.root};
  std::vector<const Chain*> chains;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    chains.push_back(&cases[i]->chain);
    for (const Case& below : cases[i]->cases) cases.push_back(&below);
  }
  std::set<LawId> used;
  std::unordered_set<const Inference*> seen;
  for (std::size_t i = 0; i < chains.size(); ++i) {
    for (const auto& [result, inference] : chains[i]->steps) {
      if (!seen.insert(inference.get()).second) continue;
      if (inference->kind == Inference::Kind::Law) used.insert(inference->law);
      for (const Chain& premise : inference->premises) chains.push_back(&premise);
    }
  }
  return {used.begin(), used.end()};
}

}  // namespace valley::induct
