#include "interp/compile/lower.hpp"

#include <algorithm>
#include <optional>
#include <unordered_set>
#include <utility>
#include <vector>

#include "interp/compile/counts.hpp"
#include "interp/compile/demand.hpp"
#include "interp/compile/lower_term.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley {
namespace {

using Op = Instruction::Op;

/// An Or branch being tested in the mode Prune. Its choice point is made as late as possible, and often never.
struct Alternative {
  Operand offered;
  Label next;
  bool commits;
  bool surely_offered = false;
};

/// What surrounds a node.
struct Context {
  Label on_failure = kNoLabel;
  /// Whether failure here leaves the call with no use but to be part of the normal form.
  bool failure_is_final = false;
  /// Where a race notes that it gave up on an argument for now.
  std::optional<Operand> postponed;
  std::vector<Alternative> alternatives;
};

class TreeLowering {
 public:
  TreeLowering(Functions& functions, Constants& constants, FunctionId id, Mode mode, bool as_relation)
      : functions_(functions),
        constants_(constants),
        id_(id),
        function_(functions[id]),
        tree_(function_.tree),
        mode_(mode),
        out_(function_.arity + (as_relation ? 1 : 0)),
        terms_(functions, constants, out_, function_),
        countdown_(find_countdown(functions, constants, SymbolId{id}, tree_)),
        stuck_(out_.new_label()),
        wait_(mode == Mode::Evaluate ? stuck_ : out_.new_label()) {
    for (std::uint32_t place = 0; place < function_.arity; ++place) {
      parameters_.push_back(register_operand(place));
      out_.remember(functions.terms().variable(place), parameters_.back());
    }
    if (as_relation) result_.expected = register_operand(function_.arity);
  }

  Procedure run() {
    const bool has_otherwise = tree_.otherwise != kNoRule;
    const Label otherwise = has_otherwise ? out_.new_label() : stuck_;
    const bool guarded = functions_.is_guarded(function_, mode_);
    if (has_otherwise && !guarded) doubt_ = out_.copy(kFalse);
    lower_rules(tree_.root, otherwise, guarded);
    if (has_otherwise) {
      out_.mark(otherwise);
      if (!guarded) require_no_doubt();
      doubt_.reset();
      lower_rules(tree_.otherwise, stuck_, guarded);
    }
    lower_exits();
    return out_.finish();
  }

 private:
  Mode observing_mode() const { return mode_ == Mode::Prune ? Mode::Observe : mode_; }

  void lower_rules(NodeId root, Label on_failure, bool guarded) {
    const Emitter::Branch branch(out_);
    last_node_ = root;
    Context context{.on_failure = on_failure, .failure_is_final = on_failure == stuck_ && !function_.matchable};
    out_.mode = function_.is_total() ? observing_mode() : mode_;
    if (!guarded) return lower(root, context);

    out_.mode = observing_mode();
    guard_ = out_.compute({.op = Op::Guard, .operands = parameters_, .labels = {on_failure, wait_}});
    out_.mode = Mode::Prune;
    context = {.on_failure = out_.new_label()};
    const Label wait = std::exchange(wait_, out_.new_label());
    lower(root, context);
    out_.mark(context.on_failure);
    out_.emit({.op = Op::Fail});
    out_.mark(std::exchange(wait_, wait));
    out_.emit({.op = Op::Escape, .operands = {*guard_}});
  }

  void require_no_doubt() {
    const Label ask = out_.new_label();
    const Label sure = out_.new_label();
    out_.mode = observing_mode();
    out_.branch(doubt_.value_or(kFalse), ask, sure);
    out_.mark(ask);
    {
      const Emitter::Branch branch(out_);
      const FunctionId probe = functions_.probe(functions_.original(SymbolId{id_}));
      out_.branch(out_.compute({.op = Op::Call, .operands = written_arguments(), .detail = probe}), sure, stuck_);
    }
    out_.mark(sure);
  }

  /// The arguments of the call as the program has it, before any specialisation.
  std::vector<Operand> written_arguments() {
    if (!function_.is_copy) return parameters_;
    std::vector<Operand> arguments;
    for (const Term argument : function_.body.arguments()) arguments.push_back(terms_.suspend(argument));
    return arguments;
  }

  void lower_exits() {
    // A lifted term has no rules that could fail.
    if (function_.body && !function_.is_copy) return;
    const auto build = [&](Word head) {
      const Emitter::Branch branch(out_);
      out_.deliver({.op = Op::Construct, .operands = written_arguments(), .detail = head}, result_);
    };
    const SymbolId name = functions_.original(SymbolId{id_});
    const Symbol& about = functions_.symbol(name);
    out_.mode = mode_;
    out_.mark(stuck_);
    if (about.kind == SymbolKind::Constructor) {
      about.arity == 0 ? out_.deliver(constant(name), {}) : build(constants_.header_of(name));
    } else if (mode_ == Mode::Prune && !function_.matchable) {
      out_.emit({.op = Op::Fail});
    } else {
      build(header(Kind::Call, index_of(name), about.arity));
    }
    if (wait_ == stuck_) return;
    out_.mark(wait_);
    build(header(Kind::Waiting, index_of(name), about.arity + 2));
  }

  void lower(NodeId id, Context context) {
    check_depth();
    const Node& node = tree_[id];
    if (node.kind == Node::Kind::Leaf) return lower_leaf(id, context);
    if (!node.shared.empty()) terms_.share(node.shared, needed(id, node.shared, context));
    switch (node.kind) {
      case Node::Kind::Switch: return lower_switch(node, context);
      case Node::Kind::Join: return lower_join(node, context);
      case Node::Kind::Or:
        return out_.mode == Mode::Prune ? lower_choice(node, context) : lower_sequence(node, context);
      case Node::Kind::Let:
        terms_.name(node.other, node.term, needed(node.edges[0].next, {&node.other, 1}, context) != 0);
        return lower(node.edges[0].next, std::move(context));
      case Node::Kind::Bind:
        offer_all(context);
        out_.remember(node.other, normal_form(node.term));
        return lower(node.edges[0].next, std::move(context));
      case Node::Kind::Fresh: terms_.introduce(node.other); return lower(node.edges[0].next, std::move(context));
      case Node::Kind::Irreducible: return out_.jump(stuck_);
      default: return out_.jump(context.on_failure);
    }
  }

  Mask needed(NodeId id, std::span<const Term> targets, const Context& context) {
    if (context.postponed || !context.alternatives.empty()) return 0;
    // The rest of the tree need not be looked at again and again when it is huge.
    constexpr std::size_t kLargestTree = 2000;
    if (tree_.nodes.size() > kLargestTree) return 0;
    return demand(functions_, tree_, id, targets, context.failure_is_final ? kEverything : 0);
  }

  void lower_leaf(NodeId id, const Context& context) {
    std::for_each(context.alternatives.rbegin(), context.alternatives.rend(), [&](const Alternative& each) {
      out_.emit({.op = Op::Commit, .operands = {each.offered}, .detail = each.commits ? 1U : 0U});
    });
    for (const Alternative& each : context.alternatives) {
      if (!each.commits && !each.surely_offered) offer(each, Offering::WhenSolving, {});
    }
    const Mode testing = std::exchange(out_.mode, mode_);
    const Node& node = tree_[id];
    if (guard_) out_.emit({.op = Op::Leave, .operands = {*guard_}, .commits = is_the_only_result(node.term)});
    if (!node.shared.empty()) terms_.share(node.shared, demand(functions_, tree_, id, node.shared, kEverything));
    const bool counts_down = countdown_ && countdown_->leaf == id;
    terms_.evaluate(counts_down ? terms_.cancel(node.term, countdown_->rests) : node.term, result_);
    out_.mode = testing;
  }

  /// Whether it does not matter which rule applies, nor how its conditions come to hold.
  bool is_the_only_result(Term result) {
    if (of_conditions_.empty()) {
      for (const Node& node : tree_.nodes) {
        if (node.kind != Node::Kind::Join && node.other) of_conditions_.insert(node.other);
        for (const Edge& edge : node.edges) {
          if (edge.pattern && node.in_condition)
            of_conditions_.insert(edge.pattern.arguments().begin(), edge.pattern.arguments().end());
        }
      }
    }
    const auto is_of_condition = [&](Term variable) { return of_conditions_.contains(variable); };
    // Conditions that exclude each other may still both hold, by different choices.
    const auto agrees = [&](const Node& node) { return node.kind != Node::Kind::Leaf || node.term == result; };
    const bool has_rivals =
        tree_.has_conflicts || (!functions_.is_deterministic(function_.condition_effects, Mode::Prune) &&
                                !std::all_of(tree_.nodes.begin(), tree_.nodes.begin() + last_node_ + 1, agrees));
    return !has_rivals && std::ranges::none_of(variables_of(result), is_of_condition);
  }

  void lower_switch(const Node& node, Context& context) {
    offer_before({node.term}, node.term.is_variable() ? Offering::UnlessEvaluated : Offering::UnlessImmediate, context);
    Instruction test = terms_.begin_case(node.term, node.edges);
    const Label other = doubt_ ? out_.new_label() : context.on_failure;
    test.labels.insert(test.labels.end(), {other, wait_});
    // To assume a condition of a recursive rule could unfold it for ever, so it waits unless it can bind something.
    const bool is_recursive = function_.recursive || functions_[functions_.original(SymbolId{id_})].recursive;
    test.assumes = node.in_condition && (!is_recursive || tree_.has_equations || tree_.has_extra_variables);
    if (context.postponed && !node.in_condition) test.operands.push_back(*context.postponed);
    if (doubt_ && has_reducible_patterns(functions_.program(), node)) doubt(constants_.opaque());
    out_.emit(test);
    for (const std::size_t arm : layout_order(node.edges)) {
      const Emitter::Branch branch(out_);
      terms_.enter_arm(test, arm, node.edges[arm].pattern);
      lower(node.edges[arm].next, context);
    }
    if (!doubt_) return;
    out_.mark(other);
    doubt(test.operands[0]);
    out_.jump(context.on_failure);
  }

  void lower_join(const Node& node, Context& context) {
    offer_before({node.term, node.other}, Offering::UnlessImmediate, context);
    const bool unifies = out_.mode == Mode::Prune && node.edges[1].next == kNoRule;
    if (unifies && terms_.unify_as_relation(node.term, node.other)) return lower(node.edges[0].next, context);
    const Label same = out_.new_label();
    const Label undecided = out_.new_label();
    const Label different = out_.new_label();
    const Operand verdict = out_.compute({.op = Op::Compare,
                                          .operands = terms_.evaluate_both(node.term, node.other),
                                          .labels = {same, different},
                                          .primitive = unifies ? Primitive::Unify : Primitive::Same});
    out_.emit({.op = Op::Case, .operands = {verdict}, .labels = {same, undecided, wait_}, .shapes = {{kTrue}}});
    {
      const Emitter::Branch branch(out_);
      out_.mark(same);
      lower(node.edges[0].next, context);
    }
    out_.mark(undecided);
    doubt(verdict);
    out_.mark(different);
    const Emitter::Branch branch(out_);
    lower(node.edges[1].next, context);
  }

  void doubt(Operand value) {
    if (doubt_) out_.emit({.op = Op::Doubt, .operands = {*doubt_, value}});
  }

  Operand normal_form(Term term) {
    const Operand value = terms_.evaluate(term);
    if (out_.mode != Mode::Prune) {
      out_.compute({.op = Op::Normalise, .operands = {value}});
      return value;
    }
    const Operand variable = out_.compute({.op = Op::Fresh});
    out_.unify(variable, value);
    return variable;
  }

  /// Tries the branches in turn. Where their order cannot matter they race: a branch whose argument is slow is
  /// passed over, and if no other applies the call starts again, with all the work on its arguments kept.
  void lower_sequence(const Node& node, const Context& context) {
    const bool starts_race = node.edges[0].races && !context.postponed;
    const std::optional<Operand> postponed = starts_race ? out_.copy(kFalse) : context.postponed;
    for (const Edge& edge : node.edges) {
      const Emitter::Branch branch(out_);
      Context inner{.on_failure = out_.new_label(), .postponed = edge.races ? postponed : std::nullopt};
      inner.failure_is_final = context.failure_is_final && &edge == &node.edges.back();
      lower(edge.next, inner);
      out_.mark(inner.on_failure);
    }
    if (!starts_race) return out_.jump(context.on_failure);
    const Label again = out_.new_label();
    out_.branch(postponed.value_or(kFalse), again, context.on_failure);
    out_.mark(again);
    out_.emit({.op = Op::Call, .operands = parameters_, .detail = id_});
  }

  void lower_choice(const Node& node, const Context& context) {
    for (const Edge& edge : node.edges) {
      const Emitter::Branch branch(out_);
      if (&edge == &node.edges.back()) return lower(edge.next, context);
      const Alternative alternative{out_.copy(kFalse), out_.new_label(), edge.commits};
      Context inner{.on_failure = out_.new_label(), .alternatives = context.alternatives};
      inner.alternatives.push_back(alternative);
      lower(edge.next, inner);
      out_.mark(inner.on_failure);
      out_.emit({.op = Op::Retreat, .operands = {alternative.offered}, .labels = {alternative.next}});
      out_.mark(alternative.next);
    }
  }

  void offer(const Alternative& alternative, Offering when, std::vector<Operand> watched) {
    watched.insert(watched.begin(), alternative.offered);
    out_.emit({.op = Op::Offer,
               .operands = std::move(watched),
               .labels = {alternative.next},
               .detail = static_cast<Word>(when),
               .commits = alternative.commits});
  }

  void offer_all(Context& context) {
    for (Alternative& each : context.alternatives) {
      if (!std::exchange(each.surely_offered, true)) offer(each, Offering::Always, {});
    }
  }

  /// A test of values at hand can neither fail by backtracking nor bind anything, so it needs no choice point.
  void offer_before(std::initializer_list<Term> subjects, Offering when, Context& context) {
    if (context.alternatives.empty()) return;
    std::vector<Operand> watched;
    bool is_primitive = true;
    for (const Term subject : subjects) {
      visit_subterms(subject, [&](Term part) {
        const std::optional<Operand> known = out_.find(part);
        if (known || (part.is_ground() && functions_.effects(part) == 0)) {
          watched.push_back(known ? *known : constants_.data(part));
          return false;
        }
        is_primitive = is_primitive && terms_.primitive_of(part).has_value();
        return is_primitive;
      });
    }
    if (!is_primitive) return offer_all(context);
    for (const Alternative& each : context.alternatives) {
      if (!each.surely_offered) offer(each, when, watched);
    }
  }

  Functions& functions_;
  Constants& constants_;
  FunctionId id_;
  const Function& function_;
  const Tree& tree_;
  Mode mode_;
  Emitter out_;
  TermLowering terms_;
  std::vector<Operand> parameters_;
  Destination result_;
  std::optional<Countdown> countdown_;
  Label stuck_;
  Label wait_;
  /// Set when a rule has failed on something that is not sure to stay as it is.
  std::optional<Operand> doubt_;
  std::optional<Operand> guard_;
  /// The root of the rules at hand, which comes after all their nodes.
  NodeId last_node_ = kNoRule;
  /// The variables that conditions bind, once they are asked for.
  std::unordered_set<Term> of_conditions_;
};

}  // namespace

bool has_reducible_patterns(const Program& program, const Node& node) {
  const Term pattern = node.edges[0].pattern;
  if (pattern.is_literal()) return false;
  const auto is_reducible = [&](SymbolId symbol) { return !program.is_free(symbol); };
  const auto matches_call = [&](const Edge& edge) {
    return edge.pattern.is_application() && is_reducible(edge.pattern.symbol());
  };
  return std::ranges::any_of(node.edges, matches_call) ||
         (program.signature[pattern.symbol()].kind == SymbolKind::Constructor &&
          std::ranges::any_of(program.signature.siblings(pattern.symbol()), is_reducible));
}

Procedure lower(Functions& functions, Constants& constants, FunctionId id, Mode mode) {
  if (functions[id].probes) return lower_probe(functions, constants, functions[id], mode);
  if (const std::optional<FunctionId> related = functions[id].relates) {
    return TreeLowering(functions, constants, *related, Mode::Prune, true).run();
  }
  return TreeLowering(functions, constants, id, mode, false).run();
}

}  // namespace valley
