// One function, so that `pc`, `fp`, `hp` and the fuel stay in registers. Each handler ends in a jump of its own to
// the next, which lets the processor predict them apart (Ertl and Gregg 2003). The layouts are in bytecode.hpp.

#include "interp/machine/interpret.hpp"

#include <algorithm>
#include <array>

#include "interp/compile/bytecode.hpp"
#include "interp/machine/arithmetic.hpp"
#include "interp/machine/instantiate.hpp"
#include "interp/machine/node.hpp"
#include "interp/machine/operands.hpp"
#include "interp/machine/perform.hpp"
#include "interp/machine/poll.hpp"
#include "interp/machine/preempt.hpp"
#include "interp/machine/search.hpp"

namespace valley {
namespace {

#define DISPATCH() goto* reinterpret_cast<const void*>(*pc)
#define NEXT(words) \
  do {              \
    pc += (words);  \
    DISPATCH();     \
  } while (false)
#define JUMP(target)      \
  do {                    \
    pc = code_at(target); \
    DISPATCH();           \
  } while (false)
#define OPERAND(place) fetch(fp, pc[place])
/// Runs C++ code that may change any of the machine's registers.
#define OUTSIDE(work)  \
  do {                 \
    state.fp = fp;     \
    state.hp = hp;     \
    state.fuel = fuel; \
    work;              \
    fp = state.fp;     \
    hp = state.hp;     \
    fuel = state.fuel; \
  } while (false)
#define PROCEED(action)     \
  do {                      \
    OUTSIDE(next = action); \
    goto proceed;           \
  } while (false)
#define CALL()                                      \
  do {                                              \
    pc = state.library.entries[entry];              \
    if (--fuel < 0 || pc == nullptr) [[unlikely]] { \
      goto call_slowly;                             \
    }                                               \
    DISPATCH();                                     \
  } while (false)
#define RETURN()                           \
  do {                                     \
    site = &site_of(fp[-1]);               \
    fp -= site->size;                      \
    if (fp < state.barrier) [[unlikely]] { \
      goto return_slowly;                  \
    }                                      \
    fp[site->result] = value;              \
    pc = site->resume;                     \
    DISPATCH();                            \
  } while (false)

// NOLINTBEGIN(readability-function-cognitive-complexity, readability-function-size)
/// With no state, it only tells where its handlers are.
[[gnu::noinline]] Next run(State* machine, Next next) {
#define VALLEY_ADDRESS(name) &&name,
  static const std::array kHandlers = {VALLEY_OPCODES(VALLEY_ADDRESS)};
#undef VALLEY_ADDRESS
  if (machine == nullptr) return {Next::Kind::Halt, Mode::Evaluate, reinterpret_cast<Word>(kHandlers.data())};

  State& state = *machine;
  const Word* pc = nullptr;
  Word* fp = state.fp;
  Word* hp = state.hp;
  std::int64_t fuel = state.fuel;
  // What the shared paths at the end take.
  Word value = 0;
  Word entry = 0;
  const Site* site = nullptr;
  goto proceed;

Jump:
  JUMP(pc[1]);
Move:
  slot(fp, pc[1]) = OPERAND(2);
  NEXT(3);

Successor:
  slot(fp, pc[1]) = successor(hp, pc[2], OPERAND(3));
  NEXT(4);
Construct1:
  slot(fp, pc[1]) = build(hp, Tag::Data, pc[2], OPERAND(3));
  NEXT(4);
Construct2:
  slot(fp, pc[1]) = build(hp, Tag::Data, pc[2], OPERAND(3), OPERAND(4));
  NEXT(5);
Construct:
  slot(fp, pc[1]) = build_from(hp, static_cast<Tag>(pc[3]), pc[2], fp, pc + 4);
  NEXT(4 + fields_of(pc[2]));
Suspend1:
  slot(fp, pc[1]) = build(hp, Tag::Reference, pc[2] | state.stamp, OPERAND(3));
  NEXT(4);
SuspendSum:
  if (can_add_counts(OPERAND(3), OPERAND(4))) {
    slot(fp, pc[1]) = OPERAND(3) + constant_count(OPERAND(4)) * kOne;
    NEXT(5);
  }
  goto Suspend2;
Cancel : {
  const Word left = OPERAND(3);
  const Word right = OPERAND(4);
  const Word common = is_immediate(left & right) ? constant_count(std::min(left, right)) * kOne : 0;
  slot(fp, pc[1]) = left - common;
  slot(fp, pc[2]) = right - common;
  NEXT(5);
}
Suspend2:
  slot(fp, pc[1]) = build(hp, Tag::Reference, pc[2] | state.stamp, OPERAND(3), OPERAND(4));
  NEXT(5);
Suspend3:
  slot(fp, pc[1]) = build(hp, Tag::Reference, pc[2] | state.stamp, OPERAND(3), OPERAND(4), OPERAND(5));
  NEXT(6);
Suspend:
  slot(fp, pc[1]) = build_from(hp, Tag::Reference, pc[2] | state.stamp, fp, pc + 3);
  NEXT(3 + fields_of(pc[2]));
Global:
  value = state.globals[pc[2]];
  if (value == 0) OUTSIDE(value = global(state, static_cast<FunctionId>(pc[2])));
  slot(fp, pc[1]) = is_reference(value) && kind_at(value) == Kind::Indirection ? field(value, 0) : value;
  NEXT(3);
Unpack:
  value = slot(fp, pc[1]);
  for (std::size_t place = 0; place < pc[2]; ++place) slot(fp, pc[3 + place]) = field(value, place);
  NEXT(3 + pc[2]);

Call1:
  value = OPERAND(3);
  fp = wait_at(fp, operation_at(pc[1]).done);
  pass(fp, value);
  entry = pc[2];
  CALL();
Call2:
  site = &operation_at(pc[1]).done;
  pass(fp + site->size, OPERAND(3), OPERAND(4));
  fp = wait_at(fp, *site);
  entry = pc[2];
  CALL();
Call3:
  site = &operation_at(pc[1]).done;
  pass(fp + site->size, OPERAND(3), OPERAND(4), OPERAND(5));
  fp = wait_at(fp, *site);
  entry = pc[2];
  CALL();
Call:
  site = &operation_at(pc[1]).done;
  pass_from(fp + site->size, fp, pc + 4, pc[3], hp);
  fp = wait_at(fp, *site);
  entry = pc[2];
  CALL();
TailCall1:
  pass(fp, OPERAND(2));
  entry = pc[1];
  CALL();
TailCall2:
  pass(fp, OPERAND(2), OPERAND(3));
  entry = pc[1];
  CALL();
TailCall3:
  pass(fp, OPERAND(2), OPERAND(3), OPERAND(4));
  entry = pc[1];
  CALL();
TailCall4:
  pass(fp, OPERAND(2), OPERAND(3), OPERAND(4), OPERAND(5));
  entry = pc[1];
  CALL();
TailCall:
  pass_from(fp, fp, pc + 3, pc[2], hp);
  entry = pc[1];
  CALL();
Apply : {
  value = slot(fp, pc[1]);
  if (is_reference(value)) goto scrutinise;
  if (tag_of(value) != Tag::Data) goto Case;
  site = &operation_at(pc[2]).done;
  Word* frame = pc[3] != 0 ? fp : fp + site->size;
  const std::span<const Word> captured = fields(value);
  pass_from(frame + captured.size(), fp, pc + 5, pc[4], hp);
  for (std::size_t place = 0; place < captured.size(); ++place) frame[place] = captured[place];
  if (pc[3] == 0) fp = wait_at(fp, *site);
  entry = entry_of(state.library.target_of(symbol_at(value)), site->mode);
  CALL();
}

Return:
  value = OPERAND(1);
  if (is_reference(value)) {
    entry = pc[2];
    goto force;
  }
  RETURN();
ReturnSuccessor:
  value = successor(hp, pc[1], OPERAND(2));
  RETURN();
ReturnPair:
  value = build(hp, Tag::Data, pc[1], OPERAND(2), OPERAND(3));
  RETURN();
Force:
  value = slot(fp, pc[1]);
  if (is_reference(value)) goto scrutinise;
  NEXT(3);

Add : {
  const Word left = OPERAND(1);
  const Word right = OPERAND(2);
  std::int64_t sum = 0;
  if (!are_small(left, right) || __builtin_add_overflow(as_signed(left), as_signed(right - 1), &sum)) goto primitive;
  slot(fp, pc[4]) = static_cast<Word>(sum);
  NEXT(5);
}
Subtract : {
  const Word left = OPERAND(1);
  const Word right = OPERAND(2);
  std::int64_t rest = 0;
  if (!are_small(left, right) || __builtin_sub_overflow(as_signed(left), as_signed(right - 1), &rest)) goto primitive;
  slot(fp, pc[4]) = static_cast<Word>(rest);
  NEXT(5);
}
Multiply : {
  const Word left = OPERAND(1);
  const Word right = OPERAND(2);
  std::int64_t product = 0;
  if (!are_small(left, right) || __builtin_mul_overflow(small_value(left), as_signed(right - 1), &product)) {
    goto primitive;
  }
  slot(fp, pc[4]) = static_cast<Word>(product) + 1;
  NEXT(5);
}
Divide : {
  const Word left = OPERAND(1);
  const Word right = OPERAND(2);
  if (!are_small(left, right) || right == small(0) || right == small(-1)) goto primitive;
  slot(fp, pc[4]) = small(floor_divide(small_value(left), small_value(right)));
  NEXT(5);
}
Modulo : {
  const Word left = OPERAND(1);
  const Word right = OPERAND(2);
  if (!are_small(left, right) || right == small(0)) goto primitive;
  slot(fp, pc[4]) = small(floor_modulo(small_value(left), small_value(right)));
  NEXT(5);
}
IfEqual : {
  const Word left = OPERAND(1);
  const Word right = OPERAND(2);
  if (!is_immediate(left & right)) goto primitive;
  if (left == right) JUMP(pc[4]);
  JUMP(pc[5]);
}
IfLess : {
  const Word left = OPERAND(1);
  const Word right = OPERAND(2);
  if (!are_small(left, right)) goto primitive;
  if (as_signed(left) < as_signed(right)) JUMP(pc[4]);
  JUMP(pc[5]);
}

CaseConstant:
  value = slot(fp, pc[1]);
  if (value == pc[4]) JUMP(pc[5]);
  if (value == pc[6]) JUMP(pc[7]);
  if (is_reference(value)) goto scrutinise;
  JUMP(pc[3]);
CaseCount:
  value = slot(fp, pc[1]);
  if (is_immediate(value)) {
    if (value < kOne) JUMP(pc[4]);
    slot(fp, pc[5]) = value - kOne;
    NEXT(6);
  }
  if (is_reference(value)) goto scrutinise;
  if (tag_of(value) != Tag::Data) JUMP(pc[3]);
  slot(fp, pc[5]) = field(value, 0);
  NEXT(6);
CaseNode1:
  value = slot(fp, pc[1]);
  if (has_head(value, pc[6])) {
    slot(fp, pc[7]) = field(value, 0);
    NEXT(8);
  }
  if (is_reference(value)) goto scrutinise;
  if (value == pc[4]) JUMP(pc[5]);
  JUMP(pc[3]);
CaseNode2:
  value = slot(fp, pc[1]);
  if (has_head(value, pc[6])) {
    slot(fp, pc[7]) = field(value, 0);
    slot(fp, pc[8]) = field(value, 1);
    NEXT(9);
  }
  if (is_reference(value)) goto scrutinise;
  if (value == pc[4]) JUMP(pc[5]);
  JUMP(pc[3]);
CaseTable : {
  value = slot(fp, pc[1]);
  if (is_reference(value)) goto scrutinise;
  const Word place = (is_immediate(value) ? value >> 3U : id_of(*node_of(value))) - pc[4];
  if (place >= pc[5] || (tag_of(value) == Tag::Stuck && kind_at(value) == Kind::Unknown)) JUMP(pc[3]);
  JUMP(pc[6 + place]);
}
CaseSearch : {
  value = slot(fp, pc[1]);
  if (is_reference(value)) goto scrutinise;
  if (tag_of(value) == Tag::Stuck && kind_at(value) == Kind::Unknown) JUMP(pc[3]);
  const std::span<const Word> keys(pc + 5, pc[4]);
  const auto found = std::ranges::lower_bound(keys, key_of(value));
  JUMP(found != keys.end() && *found == key_of(value) ? (&*found)[keys.size()] : pc[3]);
}
Doubt:
  if (state.has_unknowns && !is_stable(state, OPERAND(2))) slot(fp, pc[1]) = kTrue;
  NEXT(3);

Offer:
  for (std::size_t place = 0; place < pc[4]; ++place) {
    if ((follow(state, OPERAND(5 + place)) & pc[3]) == 0) goto Case;
  }
  NEXT(5 + pc[4]);
Retreat:
  if (slot(fp, pc[1]) == kFalse) JUMP(pc[2]);
Fail:
  PROCEED(backtrack(state));
Commit:
  if (slot(fp, pc[1]) != kFalse) commit(state, slot(fp, pc[1]), pc[2] != 0);
  NEXT(3);
Perform:
  PROCEED(perform(state, operation_at(pc[1])));
Routine:
  PROCEED(reinterpret_cast<valley::Routine::Body>(pc[1])(state, static_cast<Mode>(pc[2])));

Update:
  value = fp[1];
  node_of(fp[0])[0] = kIndirection;
  state.heap.write(node_of(fp[0]) + 1, value);
  RETURN();
UpdateInSearch:
  value = fp[2];
  overwrite(state, node_of(fp[0]), value, state.taint);
  state.taint = std::max(state.taint, fp[1]);
  RETURN();

// An operand of the arithmetic or comparison at `pc` is not a small number.
primitive:
  for (const Operand operand : {pc[1], pc[2]}) {
    value = fetch(fp, operand);
    if (is_reference(value) && (kind_at(value) == Kind::Indirection || kind_at(value) == Kind::Bound)) {
      slot(fp, operand) = follow(state, value);
      DISPATCH();
    }
  }
  PROCEED(perform(state, operation_at(pc[3])));

// `value`, the subject of the instruction at `pc`, is a reference.
scrutinise:
  if (kind_at(value) == Kind::Thunk) {
    site = &operation_at(pc[2]).again[0];
    fp = wait_at(fp, *site);
    entry = static_cast<Word>(site->mode);
    goto enter;
  }
  if (kind_at(value) == Kind::Indirection || kind_at(value) == Kind::Bound) {
    slot(fp, pc[1]) = follow(state, value);
    DISPATCH();
  }
Case:
  PROCEED(perform(state, operation_at(pc[2])));

// A frame waits for the head normal form of `value`, in the mode `entry`.
force:
  value = follow(state, value);
  if (!is_reference(value)) RETURN();
  if (kind_at(value) != Kind::Thunk || state.search.guard != 0)
    PROCEED(force_slowly(state, value, static_cast<Mode>(entry)));
  site = &site_of(fp[-1]);
  if ((site == &state.routines.update || site == &state.routines.update_in_search) && *node_of(value) >= state.floor) {
    // The value goes straight to another thunk. One update serves both, so that a loop of these takes no stack.
    Word* node = node_of(value);
    std::copy_n(node + 1, fields_of(node[0]), fp);
    entry |= entry_of(id_of(node[0]), Mode::Evaluate);
    node[0] = kIndirection;
    state.heap.write(node + 1, *(fp - site->size));
    CALL();
  }

// Likewise, and `value` is a thunk.
enter : {
  Word* node = node_of(value);
  const Word head = node[0];
  fp[0] = value;
  if (entry != static_cast<Word>(Mode::Evaluate)) {
    if (state.search.guard != 0) PROCEED(force_slowly(state, value, static_cast<Mode>(entry)));
    if (head >= state.floor) node[0] = kBusy | (head & kStampMask);
    fp[1] = std::exchange(state.taint, 0);
    fp[2] = reinterpret_cast<Word>(&state.routines.update_in_search);
    fp += 3;
  } else {
    node[0] = kBusy;
    fp[1] = reinterpret_cast<Word>(&state.routines.update);
    fp += 2;
  }
  // Most thunks have few arguments, and to read past the last is harmless.
  pass(fp, node[1], node[2], node[3]);
  for (std::size_t place = 3; place < fields_of(head); ++place) fp[place] = node[1 + place];
  entry |= entry_of(id_of(head), Mode::Evaluate);
  CALL();
}

call_slowly:
  next = {Next::Kind::Enter, Mode::Evaluate, entry};
  if (fuel < 0) OUTSIDE(next = poll(state, next));
  goto proceed;

return_slowly:
  PROCEED(return_across_barrier(state, *site, value));

proceed:
  switch (next.kind) {
    case Next::Kind::Jump: JUMP(next.word);
    case Next::Kind::Return: value = next.word; RETURN();
    case Next::Kind::Force:
      value = next.word;
      entry = static_cast<Word>(next.mode);
      goto force;
    case Next::Kind::Call: entry = next.word; CALL();
    case Next::Kind::Enter: pc = code_of(state, static_cast<Entry>(next.word)); DISPATCH();
    case Next::Kind::Fail: goto Fail;
    default: return next;
  }
}
// NOLINTEND(readability-function-cognitive-complexity, readability-function-size)

class Interpreter final : public Tier {
 public:
  explicit Interpreter(State& state)
      : state_(state), handlers_(reinterpret_cast<Handlers>(valley::run(nullptr, {}).word)) {
    state.routines.update.resume = keep({handler(Opcode::Update)});
    state.routines.update_in_search.resume = keep({handler(Opcode::UpdateInSearch)});
    for (Routine* routine : state.routines.all()) {
      for (Site& site : routine->sites()) {
        site.resume =
            keep({handler(Opcode::Routine), reinterpret_cast<Word>(routine->body()), static_cast<Word>(site.mode)});
      }
    }
  }

  Code translate(Layout layout, Entry /*entry*/) override { return keep(assemble(std::move(layout), handlers_)); }
  Next run(Next first) override { return valley::run(&state_, first); }

 private:
  Word handler(Opcode opcode) const { return reinterpret_cast<Word>(handlers_[static_cast<std::size_t>(opcode)]); }
  Code keep(std::vector<Word> code) { return code_.emplace_back(std::move(code)).data(); }

  State& state_;
  Handlers handlers_;
  std::deque<std::vector<Word>> code_;
};

}  // namespace

std::unique_ptr<Tier> make_interpreter(State& state) { return std::make_unique<Interpreter>(state); }

}  // namespace valley
