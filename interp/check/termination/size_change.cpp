#include "interp/check/termination/size_change.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "interp/check/functionals.hpp"
#include "interp/check/termination/sizes.hpp"
#include "interp/check/values.hpp"
#include "interp/check/wording.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kMostGraphs = 3000;
constexpr std::size_t kMostGuardMeasures = 10;
/// With more numbers than this among the arguments, not all their differences are measures.
constexpr std::size_t kFewNumbers = 4;

struct Measure {
  enum class Kind : std::uint8_t {
    /// The argument as a term, under rewriting and subterms.
    Structure,
    /// The size of the argument's normal form.
    Value,
    /// `plus - minus`, in which the variable `i` is the argument `i`.
    Difference,
    Magnitude,
    /// The size of `plus` less that of `minus`, in the sense of sizes.hpp.
    Size,
  };

  Kind kind = Kind::Structure;
  Term plus;
  Term minus;

  bool operator==(const Measure&) const = default;
  bool is_number() const { return kind == Kind::Difference || kind == Kind::Magnitude; }
};

enum Arc : std::uint8_t { kNoArc, kWeakArc, kStrictArc };

struct ChangeGraph {
  SymbolId from{};
  SymbolId to{};
  /// By the measure of `from`, and then that of `to`.
  std::vector<std::vector<Arc>> arcs;

  auto operator<=>(const ChangeGraph&) const = default;
};

ChangeGraph compose(const ChangeGraph& first, const ChangeGraph& second, std::size_t width) {
  ChangeGraph both{first.from, second.to, {first.arcs.size(), std::vector<Arc>(width)}};
  for (std::size_t i = 0; i < first.arcs.size(); ++i) {
    for (std::size_t j = 0; j < second.arcs.size(); ++j) {
      for (std::size_t k = 0; k < width && first.arcs[i][j] != kNoArc; ++k) {
        if (second.arcs[j][k] != kNoArc)
          both.arcs[i][k] = std::max({both.arcs[i][k], first.arcs[i][j], second.arcs[j][k]});
      }
    }
  }
  return both;
}

/// A call in one of the cases that its tests allow.
struct Instance {
  const Call* call = nullptr;
  Case known;
  /// With their arguments simplified.
  Term from;
  Term to;
};

class SizeChange {
 public:
  SizeChange(Analysis& analysis, Insight insight)
      : analysis_(analysis),
        system_(analysis.system),
        terms_(system_.terms()),
        by_values_(insight != Insight::Structure),
        choosing_(by_values_ ? ambiguous_through_apply(system_, analysis.overlaps().ambiguous) : SymbolSet()),
        tableau_(system_, analysis.stepper, choosing_) {
    // `?` does no harm, since a variable stands for one of its values.
    const auto is_harmless = [&](const Overlap& overlap) {
      return overlap.joins || system_.is_built_in(overlap.outer);
    };
    values_are_unique_ =
        by_values_ && analysis.overlaps().unexamined.empty() &&
        std::ranges::all_of(analysis.overlaps().real, is_harmless) &&
        std::ranges::all_of(system_.rules(), [&](const Rule& rule) { return has_stable_conditions(system_, rule); });
    if (insight == Insight::Sizes && values_are_unique_) {
      summaries_.emplace(system_, analysis.overlaps().ambiguous);
      // A summary holds whatever a function value returns.
      choosing_ = analysis.overlaps().ambiguous;
    }
  }

  std::optional<std::string> run(const std::vector<Call>& calls, bool is_mutual) {
    for (const Call& call : calls) add_instances(call);
    for (const Instance& instance : instances_) {
      add_measures(instance.from.symbol());
      add_measures(instance.to.symbol());
      add_guard_measures(instance);
      if (summaries_) add_size_measures(instance);
    }
    std::set<ChangeGraph> graphs;
    for (const Instance& instance : instances_) {
      if (auto graph = graph_of(instance)) graphs.insert(std::move(*graph));
    }
    return always_descends(graphs) ? std::optional(reason(is_mutual || measures_.size() > 1)) : std::nullopt;
  }

 private:
  void add_instances(const Call& call) {
    if (!by_values_) return instances_.push_back({&call, {}, call.from, call.to});
    std::vector<Fact> facts = call.facts;
    for (std::size_t i = 0; i < call.to.arity(); ++i) {
      if (is_number(call.to.symbol(), i) && !call.to[i].is_variable() && !analysis_.partial().meets(call.to[i])) {
        facts.push_back({.kind = Fact::Kind::Number, .left = call.to[i], .is_evaluated = true});
      }
    }
    const Case start{.unused = call.unused};
    Cases cases = tableau_.assume({start}, facts);
    for (const std::vector<Condition>& failure : call.failures) cases = tableau_.deny(cases, failure);
    if (cases.empty() && !values_are_unique_) cases = {start};
    for (const Case& known : cases) {
      // A term that may have several values is like a variable that holds one of them.
      std::uint32_t unused = known.unused;
      const auto value_of = [&](Term term) { return tableau_.simplify(known, hide_choices(term, unused)); };
      instances_.push_back(
          {&call, known, map_arguments(terms_, call.from, value_of), map_arguments(terms_, call.to, value_of)});
    }
  }

  Term hide_choices(Term term, std::uint32_t& unused) {
    if (!choosing_.meets(term)) return term;
    if (!system_.is_rigid(term) && !system_.is_arithmetic(term)) return terms_.variable(unused++);
    return map_arguments(terms_, term, [&](Term part) { return hide_choices(part, unused); });
  }

  bool is_number_type(Term type) const {
    return type && (type.is(builtin::kInt) || (values_are_unique_ && is_numeric(system_, type)));
  }
  bool is_number(SymbolId function, std::size_t place) const {
    const std::vector<Term>& types = system_[function].parameters;
    return by_values_ && place < types.size() && is_number_type(types[place]);
  }

  void add_measures(SymbolId function) {
    const auto [entry, is_new] = measures_.try_emplace(function);
    if (!is_new) return;
    std::vector<Measure>& measures = entry->second;
    std::vector<Term> numbers;
    for (std::uint32_t i = 0; i < system_[function].arity; ++i) {
      const Term argument = terms_.variable(i);
      measures.push_back({Measure::Kind::Structure, argument});
      if (values_are_unique_) measures.push_back({Measure::Kind::Value, argument});
      if (summaries_) measures.push_back({Measure::Kind::Size, argument, terms_.integer(0)});
      if (is_number(function, i)) numbers.push_back(argument);
    }
    const Term zero = terms_.integer(0);
    for (const Term x : numbers) {
      measures.insert(measures.end(), {{Measure::Kind::Difference, x, zero},
                                       {Measure::Kind::Difference, zero, x},
                                       {Measure::Kind::Magnitude, x, zero}});
      for (const Term y : numbers) {
        if (x != y && numbers.size() <= kFewNumbers) measures.push_back({Measure::Kind::Difference, x, y});
      }
    }
  }

  /// A test `a <= b` suggests `b - a`.
  void add_guard_measures(const Instance& instance) {
    const SymbolId function = instance.from.symbol();
    for (const Fact& guard : instance.known.inequalities) {
      const Measure measure{Measure::Kind::Difference, by_arguments(guard.right, instance.from),
                            by_arguments(guard.left, instance.from)};
      if (!measure.plus || !measure.minus) continue;
      // An argument against a literal is a measure already.
      const bool has_literal = measure.plus.is_literal() || measure.minus.is_literal();
      if (has_literal && measure.plus.arity() + measure.minus.arity() == 0) continue;
      if (!has_number_type(measure.plus, function) && !has_number_type(measure.minus, function)) continue;
      suggest(function, measure);
    }
  }

  /// A test `p(a, b)` suggests the difference of their sizes, either way round.
  void add_size_measures(const Instance& instance) {
    std::vector<std::pair<Term, Term>> compared;
    for (const auto& [test, value] : instance.known.values) {
      if (test.arity() == 2 && value.arity() == 0) compared.emplace_back(test[0], test[1]);
    }
    for (const Fact& guard : instance.known.inequalities) compared.emplace_back(guard.left, guard.right);
    for (const auto& [first, second] : compared) {
      const Term a = by_arguments(without_successors(first), instance.from);
      const Term b = by_arguments(without_successors(second), instance.from);
      if (!a || !b) continue;
      suggest(instance.from.symbol(), {Measure::Kind::Size, a, b});
      suggest(instance.from.symbol(), {Measure::Kind::Size, b, a});
    }
  }

  /// The size of `s(x)` changes as that of `x` does.
  Term without_successors(Term term) const {
    while (term.arity() == 1 && system_.is_rigid(term)) term = term[0];
    return term;
  }

  void suggest(SymbolId function, const Measure& measure) {
    std::vector<Measure>& measures = measures_[function];
    if (std::ranges::count(measures, measure) == 0 && guard_measures_[function]++ < kMostGuardMeasures)
      measures.push_back(measure);
  }

  bool has_number_type(Term term, SymbolId function) const {
    if (term.is_variable()) return is_number(function, term.variable());
    return term.is_integer() || (term.is_application() && is_number_type(system_[term.symbol()].result));
  }

  /// The term with the number of an argument for each part that is one. No term if a variable is left.
  Term by_arguments(Term term, Term call) {
    system_.tick();
    if (term.is_ground()) return term;
    const auto place = std::ranges::find_if(
        call.arguments(), [&](Term argument) { return argument == term || without_successors(argument) == term; });
    if (place != call.arguments().end())
      return terms_.variable(static_cast<std::uint32_t>(place - call.arguments().begin()));
    std::vector<Term> arguments;
    for (const Term argument : term.arguments()) arguments.push_back(by_arguments(argument, call));
    return term.is_variable() || std::ranges::count(arguments, Term()) > 0 ? Term()
                                                                           : terms_.apply(term.symbol(), arguments);
  }

  Term at_call(Term side, Term call, const Instance& instance) {
    const Term instantiated = Substitution(call.arguments()).apply(terms_, side);
    return side.arity() == 0 ? instantiated : tableau_.simplify(instance.known, instantiated);
  }

  /// The measure is the greatest of these.
  std::vector<Linear> forms_of(const Measure& measure, Term call, const Instance& instance, Arithmetic& arithmetic) {
    if (!measure.is_number()) return {};
    std::vector<Linear> forms{
        arithmetic.difference(at_call(measure.plus, call, instance), at_call(measure.minus, call, instance))};
    if (measure.kind == Measure::Kind::Magnitude) forms.push_back(arithmetic.difference({}, forms[0]));
    return forms;
  }

  Arc arc_of_terms(const Instance& instance, const Measure& before, const Measure& after) {
    if (before.kind != after.kind || before.kind == Measure::Kind::Size) return kNoArc;
    const std::uint32_t i = before.plus.variable();
    const std::uint32_t j = after.plus.variable();
    system_.tick(instance.from[i].size());
    if (before.kind == Measure::Kind::Structure) {
      const std::optional<bool> is_proper = descends(*instance.call, i, instance.call->to[j]);
      return !is_proper ? kNoArc : *is_proper ? kStrictArc : kWeakArc;
    }
    bool is_part = false;
    visit_subterms(instance.from[i],
                   [&](Term part) { return !(is_part = is_part || part == instance.to[j]) && system_.is_rigid(part); });
    return !is_part ? kNoArc : instance.from[i] == instance.to[j] ? kWeakArc : kStrictArc;
  }

  template <typename Numbers>
  static Arc arc_of_numbers(Numbers& arithmetic, const std::vector<Linear>& before, const std::vector<Linear>& after) {
    const auto falls_by = [&](int gap) {
      return std::ranges::all_of(after, [&](const Linear& low) {
        return std::ranges::any_of(
            before, [&](const Linear& high) { return arithmetic.entails(arithmetic.difference(high, low), gap); });
      });
    };
    if (before.empty() || after.empty() || !falls_by(0)) return kNoArc;
    return falls_by(1) && (before.size() > 1 || arithmetic.entails(before[0], -kFarBelow)) ? kStrictArc : kWeakArc;
  }

  Sizes sizes_of(const Instance& instance) {
    Sizes sizes(system_, *summaries_);
    for (const auto& [term, value] : instance.known.values) {
      if (!term.is_variable()) sizes.equate(term, tableau_.simplify(instance.known, value));
    }
    // Unary numbers are ordered by their sizes.
    const auto types = infer_types(system_, {{instance.from, instance.to}});
    const auto is_unary = [&](Term term) {
      const bool is_typed = types && term.is_variable() && term.variable() < types->size();
      const Term type = is_typed                ? (*types)[term.variable()]
                        : term.is_application() ? system_[term.symbol()].result
                                                : Term();
      return is_numeric(system_, type) && !type.is(builtin::kInt);
    };
    for (const auto& [kind, left, right, is_evaluated] : instance.known.inequalities) {
      if (is_evaluated && (is_unary(left) || is_unary(right))) {
        sizes.assume(sizes.difference(sizes.size(right), sizes.size(left)), kind == Fact::Kind::Less ? 1 : 0);
      }
    }
    return sizes;
  }

  /// False if the sizes rule the call out.
  bool add_size_arcs(const Instance& instance, ChangeGraph& graph) {
    Sizes sizes = sizes_of(instance);
    const auto forms_at = [&](Term call) {
      std::vector<std::vector<Linear>> forms;
      for (const Measure& measure : measures_[call.symbol()]) {
        std::vector<Linear>& form = forms.emplace_back();
        if (measure.kind != Measure::Kind::Size) continue;
        const Linear plus = sizes.size(at_call(measure.plus, call, instance));
        form.push_back(sizes.difference(plus, sizes.size(at_call(measure.minus, call, instance))));
      }
      return forms;
    };
    const auto highs = forms_at(instance.from);
    const auto lows = forms_at(instance.to);
    if (sizes.entails({}, 1)) return false;
    for (std::size_t i = 0; i < highs.size(); ++i) {
      for (std::size_t j = 0; j < lows.size() && !highs[i].empty(); ++j)
        graph.arcs[i][j] = arc_of_numbers(sizes, highs[i], lows[j]);
    }
    return true;
  }

  std::optional<ChangeGraph> graph_of(const Instance& instance) {
    Arithmetic arithmetic = tableau_.arithmetic_of(instance.known);
    const std::vector<Measure>& targets = measures_[instance.to.symbol()];
    std::vector<std::vector<Linear>> lows;
    for (const Measure& after : targets) lows.push_back(forms_of(after, instance.to, instance, arithmetic));
    ChangeGraph graph{instance.from.symbol(), instance.to.symbol()};
    for (const Measure& before : measures_[graph.from]) {
      const std::vector<Linear> high = forms_of(before, instance.from, instance, arithmetic);
      std::vector<Arc>& row = graph.arcs.emplace_back();
      for (std::size_t j = 0; j < targets.size(); ++j) {
        row.push_back(before.is_number() ? arc_of_numbers(arithmetic, high, lows[j])
                                         : arc_of_terms(instance, before, targets[j]));
      }
    }
    if (summaries_ && !add_size_arcs(instance, graph)) return std::nullopt;
    return graph;
  }

  /// Closes the graphs under composition, and looks at each that is its own square.
  bool always_descends(const std::set<ChangeGraph>& graphs) {
    std::set<ChangeGraph> closure = graphs;
    std::vector<const ChangeGraph*> queue;
    for (const ChangeGraph& graph : closure) queue.push_back(&graph);
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const ChangeGraph& path = *queue[next];
      if (closure.size() > kMostGraphs + graphs.size()) return false;
      if (path.from == path.to && compose(path, path, path.arcs.size()) == path && !note_descent(path)) return false;
      for (auto step = graphs.lower_bound({path.to}); step != graphs.end() && step->from == path.to; ++step) {
        system_.tick(1 + path.arcs.size() * step->arcs.size());
        const auto [longer, is_new] = closure.insert(compose(path, *step, measures_[step->to].size()));
        if (is_new) queue.push_back(&*longer);
      }
    }
    return true;
  }

  bool note_descent(const ChangeGraph& cycle) {
    std::set<std::size_t>& used = descending_[cycle.from];
    const auto falls = [&](std::size_t i) { return cycle.arcs[i][i] == kStrictArc; };
    if (std::ranges::any_of(used, falls)) return true;
    for (std::size_t i = 0; i < cycle.arcs.size(); ++i) {
      if (falls(i)) return used.insert(i).second;
    }
    return false;
  }

  std::string describe(SymbolId function, const Measure& measure) {
    const bool is_single = measure.plus.is_variable() && measure.minus == terms_.integer(0);
    if (measure.kind == Measure::Kind::Size && is_single)
      return fmt::format("the size of argument {}", measure.plus.variable() + 1);
    if (measure.kind < Measure::Kind::Difference) return fmt::format("argument {}", measure.plus.variable() + 1);
    std::vector<Variable> names(system_[function].arity, {"_"});
    for (const RuleId id : system_.rules_of(function)) {
      const Rule& rule = system_.rules()[id];
      for (std::size_t i = 0; i < names.size(); ++i) {
        if (rule.left[i].is_variable() && names[i].name == "_") names[i] = rule.variables[rule.left[i].variable()];
      }
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (names[i].name == "_") names[i].name = fmt::format("argument{}", i + 1);
    }
    if (measure.kind == Measure::Kind::Size) {
      const Wording sides(system_, {{measure.plus, measure.minus}}, names);
      return fmt::format("the size that {} lacks to reach {}", sides.quoted(measure.minus), sides.quoted(measure.plus));
    }
    const Term number = measure.minus == terms_.integer(0)
                            ? measure.plus
                            : terms_.apply(builtin::kSubtract, {measure.plus, measure.minus});
    const bool rises = measure.plus == terms_.integer(0);
    const std::string text = Wording(system_, {&number, 1}, names).quoted(rises ? measure.minus : number);
    if (measure.kind == Measure::Kind::Magnitude) return "the magnitude of " + text;
    return rises ? fmt::format("the distance from {} up to its bound", text)
                 : fmt::format("the bounded number {}", text);
  }

  std::string reason(bool names_functions) {
    if (descending_.empty()) return "its tests rule out every cycle of calls";
    std::string text = "each cycle of calls lowers ";
    std::string_view separator;
    for (const auto& [function, used] : descending_) {
      for (const std::size_t i : used) {
        text += std::string(std::exchange(separator, " or ")) + describe(function, measures_[function][i]);
        if (names_functions) text += fmt::format(" of `{}`", system_[function].name);
      }
    }
    return text;
  }

  Analysis& analysis_;
  System& system_;
  TermStore& terms_;
  bool by_values_;
  bool values_are_unique_ = false;
  /// What is hidden in the arguments of a call.
  SymbolSet choosing_;
  Tableau tableau_;
  std::optional<Summaries> summaries_;
  std::vector<Instance> instances_;
  std::map<SymbolId, std::vector<Measure>> measures_;
  std::map<SymbolId, std::size_t> guard_measures_;
  /// The measures that the proof needs.
  std::map<SymbolId, std::set<std::size_t>> descending_;
};

}  // namespace

std::optional<std::string> ends_by_size_change(Analysis& analysis, const std::vector<Call>& calls, Insight insight,
                                               bool is_mutual) {
  return SizeChange(analysis, insight).run(calls, is_mutual);
}

}  // namespace valley::check
