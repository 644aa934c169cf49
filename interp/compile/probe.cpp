#include <array>

#include "interp/compile/lower.hpp"
#include "interp/compile/lower_term.hpp"

namespace valley {
namespace {

using Op = Instruction::Op;

class ProbeLowering {
 public:
  ProbeLowering(Functions& functions, Constants& constants, const Function& probe, Mode mode)
      : functions_(functions), constants_(constants), out_(probe.arity), terms_(functions, constants, out_, probe) {
    out_.mode = mode;
    for (std::uint32_t place = 0; place < probe.arity; ++place) {
      out_.remember(functions.terms().variable(place), register_operand(place));
    }
  }

  Procedure run(SymbolId symbol, std::uint32_t arity) {
    for (const Rule* rule : functions_.rules_of(symbol)) {
      if (rule->otherwise) continue;
      const Tree tree = definitional_tree(functions_.program(), functions_.terms(), arity, std::array{rule});
      const Emitter::Branch branch(out_);
      excluded_ = out_.new_label();
      may_apply_ = out_.new_label();
      unsure_ = out_.copy(kFalse);
      for (NodeId id = tree.root; tree[id].kind != Node::Kind::Leaf;) id = lower_test(tree[id]);
      out_.mark(may_apply_);
      out_.deliver(kFalse, {});
      out_.mark(excluded_);
    }
    out_.deliver(kTrue, {});
    return out_.finish();
  }

 private:
  /// Falls through if the test holds or is undecided, and answers the node that follows it.
  NodeId lower_test(const Node& node) {
    if (node.in_condition) {
      // A condition need not end unless all the tests before it hold.
      const Label sure = out_.new_label();
      out_.branch(unsure_, may_apply_, sure);
      out_.mark(sure);
    }
    if (node.kind == Node::Kind::Switch) {
      lower_switch(node);
    } else if (node.kind != Node::Kind::Join) {
      out_.remember(node.other, node.term ? terms_.suspend(node.term) : constants_.opaque());
    } else if (node.edges[0].next == kNoRule) {
      return node.edges[1].next;
    } else {
      lower_join(node);
    }
    return node.edges[0].next;
  }

  void lower_switch(const Node& node) {
    Instruction test = terms_.begin_case(node.term, node.edges);
    const Label other = out_.new_label();
    const Label next = out_.new_label();
    test.labels.insert(test.labels.end(), {other, other});
    out_.emit(test);
    out_.mark(test.labels[0]);
    Instruction unpack{.op = Op::Unpack, .operands = test.operands, .detail = test.shapes[0].head};
    for (const Term field : node.edges[0].pattern.arguments()) {
      unpack.results.push_back(out_.new_register());
      out_.remember(field, unpack.results.back());
    }
    if (!unpack.results.empty()) out_.emit(unpack);
    out_.jump(next);

    out_.mark(other);
    exclude_if_settled(test.operands[0], has_reducible_patterns(functions_.program(), node));
    for (const Operand field : unpack.results) {
      out_.emit({.op = Op::Move, .results = {field}, .operands = {constants_.opaque()}});
    }
    out_.mark(next);
  }

  /// The sides are apart if they clash anywhere, or have different normal forms without unknowns.
  void lower_join(const Node& node) {
    const std::vector<Operand> sides = terms_.evaluate_both(node.term, node.other);
    const Label next = out_.new_label();
    Operand verdict = kNil;
    for (const Primitive primitive : {Primitive::Same, Primitive::Equal}) {
      verdict =
          out_.compute({.op = Op::Compare, .operands = sides, .labels = {next, excluded_}, .primitive = primitive});
      const Label undecided = out_.new_label();
      out_.emit({.op = Op::Case,
                 .operands = {verdict},
                 .labels = {next, excluded_, undecided, next},
                 .shapes = {{kTrue}, {kFalse}}});
      out_.mark(undecided);
    }
    exclude_if_settled(verdict, true);
    out_.mark(next);
  }

  void exclude_if_settled(Operand value, bool may_be_reducible) {
    if (!may_be_reducible) {
      const Operand doubt = out_.copy(kFalse);
      const Label look_inside = out_.new_label();
      out_.emit({.op = Op::Doubt, .operands = {doubt, value}});
      out_.branch(doubt, look_inside, excluded_);
      out_.mark(look_inside);
    }
    const Label undecided = out_.new_label();
    out_.branch(out_.compute({.op = Op::Normalise, .operands = {value}}), excluded_, undecided);
    out_.mark(undecided);
    out_.emit({.op = Op::Doubt, .operands = {unsure_, constants_.opaque()}});
  }

  Functions& functions_;
  Constants& constants_;
  Emitter out_;
  TermLowering terms_;
  Label excluded_ = kNoLabel;
  Label may_apply_ = kNoLabel;
  /// Set once a test of the rule at hand was undecided.
  Operand unsure_ = kFalse;
};

}  // namespace

Procedure lower_probe(Functions& functions, Constants& constants, const Function& probe, Mode mode) {
  return ProbeLowering(functions, constants, probe, mode).run(probe.probes.value_or(SymbolId()), probe.arity);
}

}  // namespace valley
