#include "interp/induct/show_proof.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <unordered_set>

#include "lang/program/show.hpp"
#include "lang/syntax/unicode.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"

namespace valley::induct {
namespace {

/// Reasons line up after terms of up to this many characters.
constexpr std::size_t kWidestLinedUp = 72;
constexpr std::size_t kMostLines = 2000;

constexpr auto kListStems = std::to_array<const char*>({"xs", "ys", "zs", "us", "vs", "ws"});
constexpr auto kNumberStems = std::to_array<const char*>({"n", "m", "k", "j"});
constexpr auto kTreeStems = std::to_array<const char*>({"t", "l", "r", "u"});
constexpr auto kFunctionStems = std::to_array<const char*>({"f", "g", "h"});
constexpr auto kOtherStems = std::to_array<const char*>({"x", "y", "z", "u", "v", "w"});

std::span<const char* const> stems_for(const Theory& theory, SortId id) {
  const Sort& sort = theory.sorts[id];
  if (sort.kind == Sort::Kind::Function) return kFunctionStems;
  if (!sort.is_recursive) return kOtherStems;
  if (sort.parts.size() == 1 &&
      std::ranges::all_of(sort.constructors, [&](SymbolId each) { return theory[each].parameters.size() < 2; }))
    return kNumberStems;
  const bool is_linear = std::ranges::all_of(
      sort.constructors, [&](SymbolId each) { return std::ranges::count(theory[each].parameters, id) < 2; });
  return is_linear ? std::span<const char* const>(kListStems) : kTreeStems;
}

class ProofWriter {
 public:
  explicit ProofWriter(const Problem& problem) : problem_(problem), theory_(problem.theory) {}

  std::vector<std::string> write(std::span<const Theorem> theorems) {
    for (const Theorem& theorem : theorems) {
      for (const LawId used : laws_used_by(theorem.proof)) {
        const Law::Kind kind = theory_.laws[used].kind;
        if (labels_.contains(used) || (kind != Law::Kind::Equation && kind != Law::Kind::EarlierResult)) continue;
        Namer namer(problem_);
        introduce(used, kind == Law::Kind::Equation ? "axiom" : "earlier result", namer);
      }
    }
    for (const Theorem& theorem : theorems) {
      const bool is_claim = &theorem == &theorems.back();
      Namer namer(problem_, is_claim ? std::span(problem_.names) : std::span<const std::string>());
      introduce(theorem.place, is_claim ? "" : "lemma", namer);
      conditions_ = theory_.laws[theorem.place].conditions.size();
      write_measure(theorem.proof.measure, namer);
      write_case(theorem.proof.root, namer, "  ");
    }
    if (left_out_ > 0) lines_.push_back(fmt::format("and {} more lines", left_out_));
    return std::move(lines_);
  }

 private:
  /// A line of a chain. It may stand for several steps of evaluation.
  struct Link {
    Term result;
    std::vector<std::string> reasons;
    std::span<const Chain> premises;
  };

  void add(std::string line) { lines_.size() < kMostLines ? lines_.push_back(std::move(line)) : void(++left_out_); }

  void introduce(LawId law, const std::string& word, Namer& namer) {
    labels_[law] = word.empty() ? "goal" : fmt::format("{} {}", word, ++counts_[word]);
    add(fmt::format("{}: {}", labels_[law], namer.text(theory_.laws[law])));
  }

  void write_measure(const Measure& measure, Namer& namer) {
    switch (measure.kind) {
      case Measure::Kind::None: return;
      case Measure::Kind::Recursion:
        return add("  by induction on the calls that " + namer.text(measure.call) + " makes");
      case Measure::Kind::Integer: return add("  by induction on " + namer.text(measure.variables[0]) + ", down to 0");
      case Measure::Kind::Structure: return add("  by induction on " + namer.text(measure.variables[0]));
    }
  }

  void write_case(const Case& proof, Namer& namer, const std::string& margin) {
    check_depth();
    if (!proof.subject) {
      shown_.clear();
      if (proof.is_absurd) add(margin + "this cannot be, since");
      return write_chain(proof.chain, namer, margin);
    }
    for (const Case& below : proof.cases) {
      Namer further = namer;
      further.name_parts(proof.subject, below.pattern);
      add(fmt::format("{}case {} = {}", margin, further.text(proof.subject), further.text(below.pattern)));
      write_case(below, further, margin + "  ");
    }
  }

  std::string reason_of(const Inference& inference) const {
    switch (inference.kind) {
      case Inference::Kind::Assumption: return "assumption";
      case Inference::Kind::Hypothesis: return "the induction hypothesis";
      case Inference::Kind::Injectivity: return "injectivity";
      case Inference::Kind::Arithmetic: return "arithmetic";
      case Inference::Kind::Law:
        if (const auto label = labels_.find(inference.law); label != labels_.end()) return label->second;
        break;
      case Inference::Kind::Computation: break;
    }
    const Law* law = inference.kind == Inference::Kind::Law ? &theory_.laws[inference.law] : nullptr;
    const Term call = law == nullptr               ? inference.left
                      : law->left.is_application() ? law->left
                                                   : law->conditions[0].left;
    return problem_.program.signature[theory_.head(call).source].name;
  }

  /// Those that are worth showing: not the ones that measure, and none that hold by a mere assumption.
  std::span<const Chain> premises_of(const Inference& inference) {
    std::span<const Chain> premises = inference.premises;
    if (inference.kind == Inference::Kind::Hypothesis) premises = premises.first(conditions_);
    const bool says_nothing = std::ranges::all_of(premises, is_obvious);
    return says_nothing || !shown_.insert(&inference).second ? std::span<const Chain>() : premises;
  }

  static bool is_obvious(const Chain& chain) {
    return chain.steps.empty() ||
           (chain.steps.size() == 1 && chain.steps[0].inference->kind == Inference::Kind::Assumption);
  }

  /// Steps that evaluate, in one direction, are shown as one.
  std::vector<Link> links_of(const Chain& chain) {
    std::vector<Link> links;
    // 1 after a step that evaluates, -1 after one that does so backwards.
    int direction = 0;
    Term term = chain.start;
    for (const auto& [result, inference] : chain.steps) {
      Link link{result, {reason_of(*inference)}, premises_of(*inference)};
      const bool evaluates =
          link.premises.empty() && (inference->kind == Inference::Kind::Computation ||
                                    (inference->kind == Inference::Kind::Law && !labels_.contains(inference->law)));
      const int way = has_subterm(term, inference->left) && has_subterm(result, inference->right) ? 1 : -1;
      if (evaluates && direction == way) {
        links.back().result = result;
        if (std::ranges::count(links.back().reasons, link.reasons[0]) == 0)
          links.back().reasons.push_back(link.reasons[0]);
      } else {
        links.push_back(std::move(link));
      }
      direction = evaluates ? way : 0;
      term = result;
    }
    return links;
  }

  void write_chain(const Chain& chain, Namer& namer, const std::string& margin) {
    check_depth();
    if (lines_.size() == kMostLines) return void(left_out_ += 1 + chain.steps.size());
    const std::vector<Link> links = links_of(chain);
    std::vector<std::string> results;
    std::size_t widest = 0;
    for (const Link& link : links) {
      const std::size_t width = count_code_points(results.emplace_back(namer.text(link.result)));
      if (width <= kWidestLinedUp) widest = std::max(widest, width);
    }
    add(fmt::format("{}  {}{}", margin, namer.text(chain.start), links.empty() ? "   on both sides" : ""));
    for (std::size_t i = 0; i < links.size(); ++i) {
      const std::string padding(widest - std::min(widest, count_code_points(results[i])), ' ');
      add(fmt::format("{}= {}{}   by {}{}", margin, results[i], padding, fmt::join(links[i].reasons, ", "),
                      links[i].premises.empty() ? "" : ", since"));
      for (const Chain& premise : links[i].premises) {
        if (!premise.steps.empty()) write_chain(premise, namer, margin + "    ");
      }
    }
  }

  const Problem& problem_;
  const Theory& theory_;
  std::map<LawId, std::string> labels_;
  std::map<std::string, int> counts_;
  /// How many conditions the law has whose proof is being written.
  std::size_t conditions_ = 0;
  /// The inferences of this case whose premises are written already.
  std::unordered_set<const Inference*> shown_;
  std::vector<std::string> lines_;
  std::size_t left_out_ = 0;
};

}  // namespace

Namer::Namer(const Problem& problem, std::span<const std::string> given) : problem_(&problem) {
  for (const std::string& name : given) variables_.push_back({name == "_" ? "" : name});
}

void Namer::name(Term variable, std::span<const char* const> stems) {
  if (variables_.size() <= place_of(variable)) variables_.resize(place_of(variable) + 1);
  const Signature& signature = problem_->program.signature;
  const auto is_taken = [&](const std::string& name) {
    for (std::uint32_t i = 0; i < signature.size(); ++i) {
      if (signature[SymbolId{i}].result && signature[SymbolId{i}].name == name) return true;
    }
    return std::ranges::count(variables_, name, &Variable::name) > 0;
  };
  for (std::size_t i = 0; variables_[place_of(variable)].name.empty(); ++i) {
    const std::string name = stems[i % stems.size()] + (i < stems.size() ? "" : std::to_string(i / stems.size() + 1));
    if (!is_taken(name)) variables_[place_of(variable)].name = name;
  }
}

void Namer::name_all(Term term) {
  for (const Term variable : variables_of(term))
    name(variable, stems_for(problem_->theory, problem_->theory.sort_of(variable)));
}

void Namer::name_parts(Term subject, Term pattern) {
  name_all(subject);
  if (pattern.is_ground()) return;
  const Theory& theory = problem_->theory;
  const auto is_like = [&](Term field) { return theory.sort_of(field) == theory.sort_of(subject); };
  const auto like = std::ranges::find_if(pattern.arguments(), is_like);
  if (subject.is_variable() && std::ranges::count_if(pattern.arguments(), is_like) == 1 && like->is_variable()) {
    const std::string primed = variables_[place_of(subject)].name + '\'';
    name(*like, std::array{primed.c_str()});
  }
  name_all(pattern);
}

std::string Namer::text(Term term, std::size_t limit) {
  name_all(term);
  TermStore terms(&problem_->program.terms);
  return show_briefly(problem_->program, problem_->restore(term, terms), variables_, limit);
}

std::string Namer::text(const Law& law) {
  TermStore terms(&problem_->program.terms);
  const auto shown = [&](Equality sides) {
    name_all(sides.left);
    name_all(sides.right);
    return show_condition(
        problem_->program,
        {.left = problem_->restore(sides.left, terms), .right = problem_->restore(sides.right, terms)}, variables_);
  };
  std::string result = shown({law.left, law.right});
  for (const Equality& condition : law.conditions)
    result += (&condition == law.conditions.data() ? " if " : ", ") + shown(condition);
  return result;
}

std::vector<std::string> show_proof(const Problem& problem, std::span<const Theorem> theorems) {
  return ProofWriter(problem).write(theorems);
}

}  // namespace valley::induct
