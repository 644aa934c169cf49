#include <algorithm>
#include <utility>

#include "interp/compile/bytecode.hpp"

namespace valley {
namespace {

using Op = Instruction::Op;

Opcode after(Opcode first, std::size_t steps) { return static_cast<Opcode>(static_cast<std::size_t>(first) + steps); }

class Assembler {
 public:
  Assembler(Layout& layout, Handlers handlers)
      : layout_(layout), code_(layout.instructions()), handlers_(handlers), label_offsets_(layout.labels()) {}

  std::vector<Word> run() {
    for (; place_ < code_.size(); ++place_) {
      const std::size_t start = words_.size();
      encode(code_[place_]);
      if (operation_ != nullptr) extents_.push_back({std::exchange(operation_, nullptr), start, words_.size()});
    }
    link();
    return std::move(words_);
  }

 private:
  /// Where the instruction of an Operation starts and ends.
  struct Extent {
    Operation* operation;
    std::size_t start;
    std::size_t end;
  };

  void put(Opcode opcode, std::initializer_list<Word> words = {}, std::span<const Word> more = {}) {
    words_.push_back(reinterpret_cast<Word>(handlers_[static_cast<std::size_t>(opcode)]));
    put(words, more);
  }
  void put(std::initializer_list<Word> words, std::span<const Word> more = {}) {
    words_.insert(words_.end(), words);
    words_.insert(words_.end(), more.begin(), more.end());
  }
  void put_target(Label label) {
    jumps_.push_back(words_.size());
    words_.push_back(label);
  }

  void encode(const Instruction& in) {
    switch (in.op) {
      case Op::Mark: label_offsets_[in.labels[0]] = words_.size(); return;
      case Op::Jump: put(Opcode::Jump); return put_target(in.labels[0]);
      case Op::Move:
        if (in.results[0] != in.operands[0]) put(Opcode::Move, {in.results[0], in.operands[0]});
        return;
      case Op::Construct: return encode_node(in);
      case Op::Global: return put(Opcode::Global, {in.results[0], in.detail});
      case Op::Unpack: return put(Opcode::Unpack, {in.operands[0], in.results.size()}, in.results);
      case Op::Call: return encode_call(in);
      case Op::Apply:
        return put(Opcode::Apply, {in.operands[0], operation(), in.results.empty() ? 1U : 0U, in.operands.size() - 1},
                   std::span(in.operands).subspan(1));
      case Op::Return: return put(Opcode::Return, {in.operands[0], static_cast<Word>(in.mode)});
      case Op::Force: return put(Opcode::Force, {in.operands[0], operation()});
      case Op::Arithmetic:
        return put(after(Opcode::Add, static_cast<std::size_t>(in.primitive)),
                   {in.operands[0], in.operands[1], operation(), in.results[0]});
      case Op::Cancel: return put(Opcode::Cancel, {in.results[0], in.results[1]}, in.operands);
      case Op::Compare: return encode_comparison(in);
      case Op::Case: return encode_case(in);
      case Op::Doubt: return put(Opcode::Doubt, {in.operands[0], in.operands[1]});
      case Op::Offer: return encode_offer(in);
      case Op::Retreat: put(Opcode::Retreat, {in.operands[0]}); return put_target(in.labels[0]);
      case Op::Commit: return put(Opcode::Commit, {in.operands[0], in.detail});
      case Op::Fail: return put(Opcode::Fail);
      default: return put(Opcode::Perform, {operation()});
    }
  }

  void encode_node(const Instruction& in) {
    const Kind kind = kind_of(in.detail);
    const std::size_t fields = in.operands.size();
    if (kind == Kind::Waiting) return put(Opcode::Perform, {operation()});
    if (in.adds) return put(Opcode::SuspendSum, {in.results[0], in.detail}, in.operands);
    if (kind == Kind::Thunk) {
      const Opcode opcode = fields >= 1 && fields <= 3 ? after(Opcode::Suspend1, fields - 1) : Opcode::Suspend;
      return put(opcode, {in.results[0], in.detail}, in.operands);
    }
    const bool returns = code_[place_ + 1].op == Op::Return && code_[place_ + 1].operands == in.results;
    if (returns && (kind == Kind::Successor || (kind != Kind::Call && fields == 2))) {
      put(fields == 1 ? Opcode::ReturnSuccessor : Opcode::ReturnPair, {in.detail}, in.operands);
      ++place_;
    } else if (kind == Kind::Successor) {
      put(Opcode::Successor, {in.results[0], in.detail}, in.operands);
    } else if (kind != Kind::Call && (fields == 1 || fields == 2)) {
      put(after(Opcode::Construct1, fields - 1), {in.results[0], in.detail}, in.operands);
    } else {
      const Tag tag = kind == Kind::Call ? Tag::Stuck : Tag::Data;
      put(Opcode::Construct, {in.results[0], in.detail, static_cast<Word>(tag)}, in.operands);
    }
  }

  void encode_call(const Instruction& in) {
    const Word entry = entry_of(static_cast<FunctionId>(in.detail), in.mode);
    const std::size_t count = in.operands.size();
    if (in.urgency == Urgency::Speculative) {
      put(Opcode::Perform, {operation()});
    } else if (in.results.empty()) {
      count >= 1 && count <= 4 ? put(after(Opcode::TailCall1, count - 1), {entry}, in.operands)
                               : put(Opcode::TailCall, {entry, count}, in.operands);
    } else {
      count >= 1 && count <= 3 ? put(after(Opcode::Call1, count - 1), {operation(), entry}, in.operands)
                               : put(Opcode::Call, {operation(), entry, count}, in.operands);
    }
  }

  void encode_comparison(const Instruction& in) {
    const Primitive primitive = in.primitive;
    const std::size_t swapped = primitive == Primitive::Greater || primitive == Primitive::LessEqual ? 1 : 0;
    const bool negated =
        primitive == Primitive::NotEqual || primitive == Primitive::LessEqual || primitive == Primitive::GreaterEqual;
    put(orders(primitive) ? Opcode::IfLess : Opcode::IfEqual,
        {in.operands[swapped], in.operands[1 - swapped], operation()});
    put_target(in.labels[negated ? 1 : 0]);
    put_target(in.labels[negated ? 0 : 1]);
  }

  void encode_offer(const Instruction& in) {
    const Word mask = sufficient_bits(static_cast<Offering>(in.detail));
    const std::span<const Operand> watched = std::span(in.operands).subspan(1);
    mask == 0 ? put(Opcode::Perform, {operation()})
              : put(Opcode::Offer, {in.operands[0], operation(), mask, watched.size()}, watched);
  }

  void encode_case(const Instruction& in) {
    std::vector<std::size_t> constants;
    std::vector<std::size_t> nodes;
    for (std::size_t arm = 0; arm < in.shapes.size(); ++arm) {
      (in.shapes[arm].head == 0 ? constants : nodes).push_back(arm);
    }
    const Label other = in.labels[in.shapes.size()];
    const auto begin = [&](Opcode opcode) {
      put(opcode, {in.operands[0], operation()});
      put_target(other);
    };
    const auto put_constant = [&](std::size_t place) {
      put({place < constants.size() ? in.shapes[constants[place]].key : kNoKey});
      put_target(place < constants.size() ? in.labels[constants[place]] : other);
    };
    if (nodes.empty() && constants.size() <= 2) {
      begin(Opcode::CaseConstant);
      put_constant(0);
      return put_constant(1);
    }
    const Word head = nodes.size() == 1 && constants.size() <= 1 ? in.shapes[nodes[0]].head : 0;
    if (head == 0 || kind_of(head) == Kind::Call || fields_of(head) > 2) return encode_dispatch(in);

    // The lowering has put this arm first, so its Mark and Unpack follow.
    const std::vector<Operand>& fields = code_[place_ + 2].results;
    if (kind_of(head) == Kind::Successor) {
      begin(Opcode::CaseCount);
      put_target(constants.empty() ? other : in.labels[constants[0]]);
      put({}, fields);
    } else {
      begin(after(Opcode::CaseNode1, fields.size() - 1));
      put_constant(0);
      put({head}, fields);
    }
    place_ += 2;
  }

  void encode_dispatch(const Instruction& in) {
    std::vector<std::pair<Word, Label>> arms;
    for (std::size_t arm = 0; arm < in.shapes.size(); ++arm) arms.emplace_back(in.shapes[arm].key, in.labels[arm]);
    std::ranges::sort(arms);
    const Label other = in.labels[arms.size()];
    const auto is_symbol = [](const auto& arm) { return !is_small(arm.first) && constant_count(arm.first) == 0; };
    const Word first = index_of(constant_symbol(arms.front().first));
    const Word count = index_of(constant_symbol(arms.back().first)) - first + 1;
    const bool is_dense = std::ranges::all_of(arms, is_symbol) && count <= 8 * arms.size() + 32;
    put(is_dense ? Opcode::CaseTable : Opcode::CaseSearch, {in.operands[0], operation()});
    put_target(other);
    if (is_dense) {
      std::vector<Label> table(count, other);
      for (const auto& [key, label] : arms) table[index_of(constant_symbol(key)) - first] = label;
      put({first, count});
      for (const Label label : table) put_target(label);
    } else {
      put({arms.size()});
      for (const auto& arm : arms) put({arm.first});
      for (const auto& arm : arms) put_target(arm.second);
    }
  }

  /// Makes the Operation of the current instruction.
  Word operation() {
    operation_ = &layout_.operation(place_);
    return reinterpret_cast<Word>(operation_);
  }

  void link() {
    const auto address_of = [&](Label label) { return words_.data() + label_offsets_[label]; };
    for (const std::size_t jump : jumps_)
      words_[jump] = reinterpret_cast<Word>(address_of(static_cast<Label>(words_[jump])));
    for (const auto& [made, start, end] : extents_) made->link(words_.data() + start, words_.data() + end, address_of);
  }

  /// Equals no value.
  static constexpr Word kNoKey = 7;

  Layout& layout_;
  const std::vector<Instruction>& code_;
  Handlers handlers_;
  std::vector<Word> words_;
  Operation* operation_ = nullptr;
  std::size_t place_ = 0;
  std::vector<std::size_t> label_offsets_;
  /// The words that hold a label until `link`.
  std::vector<std::size_t> jumps_;
  std::vector<Extent> extents_;
};

}  // namespace

std::vector<Word> assemble(Layout layout, Handlers handlers) { return Assembler(layout, handlers).run(); }

}  // namespace valley
