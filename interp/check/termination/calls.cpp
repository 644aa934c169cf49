#include "interp/check/termination/calls.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace valley::check {
namespace {

constexpr std::size_t kMostPaths = 400;
constexpr std::uint32_t kLargestCall = 2000;

class PathFinder {
 public:
  PathFinder(Analysis& analysis, const Marks& marks, const Problem& problem)
      : analysis_(analysis), system_(analysis.system), marks_(marks), problem_(problem) {}

  /// Cuts each cycle at a function that the user named, and among those at one that many pairs meet.
  void choose_cuts(const std::function<bool(SymbolId)>& is_auxiliary) {
    for (;;) {
      Graph uncut = problem_.graph;
      for (std::size_t i = 0; i < uncut.size(); ++i) {
        system_.tick(uncut[i].size());
        if (cuts_.contains(problem_.pairs[i].left.symbol())) uncut[i].clear();
      }
      const auto cycles = cyclic_components(uncut);
      if (cycles.empty()) return;
      for (const auto& cycle : cycles) {
        std::map<SymbolId, std::size_t> entries;
        for (const std::uint32_t pair : cycle) ++entries[problem_.pairs[pair].right.symbol()];
        const auto merit = [&](const auto& entry) {
          return std::pair(!is_auxiliary(marks_.unmark(entry.first)), entry.second);
        };
        cuts_.insert(std::ranges::max_element(entries, {}, merit)->first);
      }
    }
  }

  void cut_everywhere() {
    for (const Arrow& pair : problem_.pairs) cuts_.insert(pair.left.symbol());
  }

  std::optional<std::vector<Call>> run() {
    calls_.clear();
    for (std::uint32_t i = 0; i < problem_.pairs.size(); ++i) {
      const Arrow& pair = problem_.pairs[i];
      if (!cuts_.contains(pair.left.symbol())) continue;
      Call call{.from = marks_.unmark(pair.left), .to = marks_.unmark(pair.right), .unused = width_of(pair)};
      for (std::size_t k = 0; k < pair.left.arity(); ++k) call.descendants.push_back({k, pair.left[k]});
      note_failures(pair, call.from, call);
      if (!follow(i, call)) return std::nullopt;
    }
    return std::move(calls_);
  }

 private:
  static std::uint32_t width_of(const Arrow& pair) {
    return std::max(variable_bound(pair.left), variable_bound(pair.right));
  }

  bool follow(std::uint32_t last, const Call& call) {
    system_.tick(10);
    if (cuts_.contains(problem_.pairs[last].right.symbol())) {
      calls_.push_back(call);
      return calls_.size() <= std::max(kMostPaths, problem_.pairs.size());
    }
    return call.to.size() <= kLargestCall && std::ranges::all_of(problem_.graph[last], [&](std::uint32_t next) {
             return follow(next, extend(call, problem_.pairs[next]));
           });
  }

  Call extend(Call call, const Arrow& pair) {
    TermStore& terms = system_.terms();
    const Term entry = call.to;
    Substitution renaming;
    for (std::uint32_t i = 0; i < width_of(pair); ++i) renaming.bind(i, terms.variable(call.unused++));
    for (std::size_t i = 0; i < entry.arity(); ++i) {
      const Term pattern = pair.left[i];
      const auto holds_it = [&](Term argument) { return has_subterm(argument, pattern); };
      if (pattern.is_variable() && std::ranges::count_if(pair.left.arguments(), holds_it) == 1) {
        renaming.bind(pattern.variable(), entry[i]);
        continue;
      }
      const Term renamed = renaming.apply(terms, pattern);
      call.facts.push_back({Fact::Kind::Equal, entry[i], renamed});
      for (std::size_t k = 0; k < call.from.arity(); ++k) {
        if (const auto is_proper = descends(call, k, entry[i])) call.descendants.push_back({k, renamed, *is_proper});
      }
    }
    note_failures(pair, entry, call);
    call.to = renaming.apply(terms, marks_.unmark(pair.right));
    return call;
  }

  /// That other rules fail says something only about data values: a stuck call fails every test.
  void note_failures(const Arrow& pair, Term entry, Call& call) {
    const SymbolId function = entry.symbol();
    const Rule& source = system_.rules()[pair.source];
    if (!source.otherwise || !source.left.is(function)) return;
    if (!exposed_) exposed_ = system_.callees(analysis_.partial());
    if (exposed_->contains(function)) return;
    for (auto& failure : failures_before(system_, source, entry, call.unused))
      call.failures.push_back(std::move(failure));
  }

  Analysis& analysis_;
  System& system_;
  const Marks& marks_;
  const Problem& problem_;
  SymbolSet cuts_;
  /// The functions that the program may call on a stuck term.
  std::optional<SymbolSet> exposed_;
  std::vector<Call> calls_;
};

}  // namespace

std::vector<Call> calls_of(Analysis& analysis, const Marks& marks, const Problem& problem,
                           const std::function<bool(SymbolId)>& is_auxiliary) {
  PathFinder finder(analysis, marks, problem);
  finder.choose_cuts(is_auxiliary);
  if (auto calls = finder.run()) return std::move(*calls);
  finder.cut_everywhere();
  return *finder.run();
}

std::optional<bool> descends(const Call& call, std::size_t argument, Term term) {
  std::optional<bool> is_proper;
  for (const Call::Descendant& descendant : call.descendants) {
    if (descendant.argument != argument || !has_subterm(descendant.term, term)) continue;
    is_proper = is_proper.value_or(false) || descendant.is_proper || descendant.term != term;
  }
  return is_proper;
}

}  // namespace valley::check
