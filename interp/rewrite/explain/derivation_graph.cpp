// The outermost derivation is laid first, so that the normal form is in the picture if it is near enough. The other
// steps fill the room that is left, beginning at the start.

#include <algorithm>
#include <unordered_map>

#include "interp/rewrite/explain/picture.hpp"
#include "interp/rewrite/explain/reducts.hpp"
#include "lang/program/show.hpp"

namespace valley::explain {
namespace {

class DerivationGraph {
 public:
  DerivationGraph(const Program& program, const Statement& eval, std::size_t most_nodes, Budget& budget)
      : program_(program),
        statement_(eval),
        most_nodes_(most_nodes),
        finder_(program, static_cast<std::uint32_t>(eval.variables.size()), budget) {}

  Picture draw() {
    try {
      place_of(finder_.canonical(statement_.left));
      lay_outermost_derivation();
      for (std::size_t place = 0; place < terms_.size(); ++place) expand(place);
    } catch (const LimitReached&) {
      // The nodes that were not expanded are still marked as cut.
    }
    return std::move(picture_);
  }

 private:
  void lay_outermost_derivation() {
    const std::size_t room = most_nodes_ - most_nodes_ / 4;
    for (std::size_t place = 0; place + 1 == terms_.size() && terms_.size() < room; ++place) {
      const Reducts& reducts = along_outermost_.emplace_back(finder_.reducts_of(terms_[place]));
      if (!reducts.all.empty()) connect(place, reducts.all[reducts.outermost], true);
    }
  }

  void expand(std::size_t place) {
    const Reducts reducts =
        place < along_outermost_.size() ? std::move(along_outermost_[place]) : finder_.reducts_of(terms_[place]);
    bool is_complete = reducts.is_complete;
    for (const Reduct& reduct : reducts.all) is_complete = connect(place, reduct, false) && is_complete;
    if (is_complete) picture_.nodes[place].fate = reducts.all.empty() ? Picture::Fate::Result : Picture::Fate::Inner;
  }

  /// Two steps between the same terms are drawn as one. False if there is no room.
  bool connect(std::size_t from, const Reduct& reduct, bool is_main) {
    if (terms_.size() >= most_nodes_ && !places_.contains(reduct.term)) return false;
    const std::size_t to = place_of(reduct.term);
    if (std::ranges::count(successors_[from], to) > 0) return true;
    successors_[from].push_back(to);
    picture_.edges.push_back({from, to, reduct.rule, is_main});
    return true;
  }

  std::size_t place_of(Term term) {
    const auto [known, is_new] = places_.try_emplace(term, terms_.size());
    if (is_new) {
      terms_.push_back(term);
      successors_.emplace_back();
      picture_.nodes.push_back({show_briefly(program_, term, statement_.variables, kLongestLabel)});
    }
    return known->second;
  }

  const Program& program_;
  const Statement& statement_;
  std::size_t most_nodes_;
  ReductFinder finder_;
  Picture picture_;
  /// These go by the places of the picture's nodes.
  std::vector<Term> terms_;
  std::vector<std::vector<std::size_t>> successors_;
  std::vector<Reducts> along_outermost_;
  std::unordered_map<Term, std::size_t> places_;
};

}  // namespace

Picture derivation_graph(const Program& program, const Statement& eval, std::size_t most_nodes, Budget& budget) {
  return DerivationGraph(program, eval, most_nodes, budget).draw();
}

}  // namespace valley::explain
