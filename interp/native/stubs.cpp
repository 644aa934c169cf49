#include "interp/native/stubs.hpp"

#include <utility>
#include <vector>

#include "interp/machine/node.hpp"

namespace valley {
namespace {

using asmjit::Label;
using x86::rax, x86::rcx, x86::rdx, x86::rsi, x86::rdi, x86::eax, x86::ecx, x86::edx, x86::qword_ptr;

constexpr std::array<x86::Gpq, 6> kPreserved = {x86::rbx, x86::rbp, x86::r12, x86::r13, x86::r14, x86::r15};
constexpr std::array kAllModes = {Mode::Evaluate, Mode::Observe, Mode::Prune};

class StubWriter {
 public:
  StubWriter(asmjit::JitRuntime& runtime, Services& services)
      : out_(runtime, services.state),
        services_(services),
        state_(services.state),
        stubs_(services.stubs),
        link_(out_.newLabel()),
        barrier_(out_.newLabel()),
        follow_(out_.newLabel()) {}

  void run() {
    write_start_and_halt();
    write_services();
    write_follow();
    write_returns();
    write_update(state_.routines.update, false);
    write_update(state_.routines.update_in_search, true);
    for (const Mode mode : kAllModes) write_force(mode);
    for (const Mode mode : kAllModes) write_apply(mode);
    out_.finish();
    for (const auto& [code, label] : names_) *code = out_.address(label);
  }

 private:
  void name(Code& code, const Label& label) { names_.emplace_back(&code, label); }
  void begin(Code& code) {
    out_.align(asmjit::AlignMode::kCode, 16);
    name(code, out_.here());
  }

  void store_slots() {
    for (std::size_t place = 0; place < kSlots.size(); ++place) out_.mov(Writer::slot(place), kSlots[place]);
  }

  /// Goes on with the Resumption in rax and rdx.
  void resume() {
    out_.mov(kFp, out_.at(state_.fp));
    out_.mov(kHp, out_.at(state_.hp));
    out_.mov(kFuel, out_.at(state_.fuel));
    for (std::size_t place = 0; place < kSlots.size(); ++place) out_.mov(kSlots[place], Writer::slot(place));
    out_.mov(rcx, rax);
    out_.mov(rax, rdx);
    out_.jmp(rcx);
  }

  /// Its arguments after the first are in rsi and rdx.
  void ask(auto* service) {
    out_.mov(out_.at(state_.fp), kFp);
    out_.mov(out_.at(state_.hp), kHp);
    out_.mov(out_.at(state_.fuel), kFuel);
    out_.mov(rdi, address_of(&services_));
    out_.mov(rax, reinterpret_cast<Word>(service));
    out_.call(rax);
    resume();
  }

  /// `start` is a C function of a Resumption's two words, which returns when the machine halts.
  void write_start_and_halt() {
    begin(stubs_.start);
    for (const x86::Gpq& preserved : kPreserved) out_.push(preserved);
    out_.push(rax);
    out_.mov(kState, address_of(&state_));
    out_.mov(rax, rdi);
    out_.mov(rdx, rsi);
    resume();

    begin(stubs_.halt);
    out_.pop(rax);
    for (auto preserved = kPreserved.rbegin(); preserved != kPreserved.rend(); ++preserved) out_.pop(*preserved);
    out_.ret();
  }

  /// These take their Operation or Entry in rax.
  void write_services() {
    const auto with_slots = [&](Code& code, auto* service) {
      name(code, out_.here());
      store_slots();
      out_.mov(rsi, rax);
      ask(service);
    };
    with_slots(stubs_.perform, Services::perform);
    with_slots(stubs_.poll, Services::poll);
    out_.bind(link_);
    with_slots(stubs_.link, Services::link);
    begin(stubs_.fail);
    ask(Services::fail);
  }

  /// A subroutine that follows rax.
  void write_follow() {
    const Label next = out_.newLabel();
    const Label done = out_.newLabel();
    name(stubs_.follow, follow_);
    out_.bind(follow_);
    out_.test(x86::al, 7);
    out_.jnz(done);
    out_.compare_kind(rax, Kind::Indirection);
    out_.je(next);
    out_.cmp(ecx, static_cast<int>(Kind::Bound));
    out_.jne(done);
    out_.mov(rcx, qword_ptr(rax));
    out_.shr(rcx, kStampShift);
    out_.cmp(rcx, out_.at(state_.taint));
    out_.cmovb(rcx, out_.at(state_.taint));
    out_.mov(out_.at(state_.taint), rcx);
    out_.bind(next);
    out_.mov(rax, qword_ptr(rax, bytes(1)));
    out_.jmp(follow_);
    out_.bind(done);
    out_.ret();
  }

  /// Takes a returned value into the frame, for any site.
  void take_value() {
    out_.mov(edx, x86::dword_ptr(rcx, offsetof(Site, size)));
    out_.shl(edx, 3);
    out_.sub(kFp, rdx);
    out_.cmp(kFp, out_.at(state_.barrier));
    out_.jb(barrier_);
    out_.mov(edx, x86::dword_ptr(rcx, offsetof(Site, result)));
    out_.mov(qword_ptr(kFp, rdx, 3), rax);
  }

  void write_returns() {
    begin(stubs_.give);
    out_.give();

    // The frame is popped already.
    begin(stubs_.cross_barrier);
    out_.bind(barrier_);
    save_protected_frame();
    out_.mov(rsi, rcx);
    out_.mov(rdx, rax);
    ask(Services::cross_barrier);

    begin(stubs_.receive);
    take_value();
    for (std::size_t place = 0; place < kSlots.size(); ++place) out_.mov(kSlots[place], Writer::slot(place));
    out_.jmp(qword_ptr(rcx, offsetof(Site, resume)));

    for (Routine* routine : state_.routines.all()) write_routine(*routine);
  }

  /// Returns again, if the barrier was there for a choice point alone.
  void save_protected_frame() {
    const Label otherwise = out_.newLabel();
    out_.cmp(kFp, out_.at(state_.clean.stack));
    out_.jb(otherwise);
    out_.mov(out_.at(state_.search.protected_below), kFp);
    out_.mov(out_.at(state_.barrier), kFp);
    out_.mov(rdi, out_.at(state_.search.saved.top));
    out_.mov(edx, x86::dword_ptr(rcx, offsetof(Site, size)));
    out_.mov(qword_ptr(rdi, rdx, 3), kFp);
    const Label copy = out_.here();
    out_.mov(rsi, qword_ptr(kFp));
    out_.mov(qword_ptr(rdi), rsi);
    out_.add(kFp, bytes(1));
    out_.add(rdi, bytes(1));
    out_.dec(edx);
    out_.jnz(copy);
    out_.add(rdi, bytes(1));
    out_.mov(out_.at(state_.search.saved.top), rdi);
    out_.jmp(qword_ptr(rcx, offsetof(Site, on_return)));
    out_.bind(otherwise);
  }

  /// The update of the old thunk rdx, whose header is rcx, if it depends on the newest choice point.
  void write_trailed_update(const Label& done, const Label& slowly) {
    out_.mov(rsi, out_.at(state_.taint));
    out_.cmp(x86::esi, out_.at(state_.search.height));
    out_.jne(slowly);
    out_.lea(rdi, x86::ptr(rsi, -1));
    out_.cmp(rdi, kLargestStamp);
    out_.jae(slowly);
    out_.mov(rdi, out_.at(state_.search.trail.top));
    out_.mov(qword_ptr(rdi, offsetof(TrailEntry, node)), rdx);
    out_.mov(qword_ptr(rdi, offsetof(TrailEntry, head)), rcx);
    out_.mov(x86::r8, qword_ptr(rdx, bytes(1)));
    out_.mov(qword_ptr(rdi, offsetof(TrailEntry, first)), x86::r8);
    out_.add(rdi, sizeof(TrailEntry));
    out_.mov(out_.at(state_.search.trail.top), rdi);
    out_.mov(rdi, header(Kind::Thunk, 0, 1));
    out_.mov(x86::r8, header(Kind::Thunk, 0, kMostFields));
    out_.and_(rcx, x86::r8);
    out_.cmovz(rcx, rdi);
    out_.shl(rsi, kStampShift);
    out_.lea(rcx, x86::ptr(rcx, rsi, 0, static_cast<int>(Kind::Bound)));
    out_.mov(qword_ptr(rdx), rcx);
    out_.jmp(done);
  }

  /// A routine's slots are only ever in its frame.
  void write_routine(Routine& routine) {
    const Label on_return = out_.here();
    take_value();
    out_.movzx(edx, x86::byte_ptr(rcx, offsetof(Site, mode)));
    const Label run = out_.here();
    out_.mov(rsi, reinterpret_cast<Word>(routine.body()));
    ask(Services::run_routine);
    for (const Mode mode : kAllModes) {
      const Label start = out_.here();
      out_.mov(edx, static_cast<int>(mode));
      out_.jmp(run);
      for (Site& site : routine.sites()) {
        if (site.mode != mode) continue;
        name(site.resume, start);
        name(site.on_return, on_return);
      }
    }
  }

  /// Only a thunk outside the young spaces needs the remembered set.
  void write_update(Site& site, bool in_search) {
    const Label slowly = out_.newLabel();
    begin(site.on_return);
    out_.sub(kFp, bytes(site.size));
    out_.cmp(kFp, out_.at(state_.barrier));
    out_.jb(barrier_);
    const Label update = out_.here();
    out_.mov(rdx, Writer::slot(0));
    out_.cmp(rdx, out_.at(state_.heap.young_start()));
    out_.jb(slowly);
    const Label old = out_.newLabel();
    if (in_search) {
      out_.mov(rcx, qword_ptr(rdx));
      out_.cmp(rcx, out_.at(state_.floor));
      out_.jb(old);
    }
    out_.mov(qword_ptr(rdx), kIndirection);
    const Label marked = out_.here();
    out_.mov(qword_ptr(rdx, bytes(1)), rax);
    if (in_search) {
      out_.mov(rcx, Writer::slot(1));
      out_.cmp(rcx, out_.at(state_.taint));
      out_.cmovb(rcx, out_.at(state_.taint));
      out_.mov(out_.at(state_.taint), rcx);
    }
    out_.give();

    out_.bind(old);
    if (in_search) write_trailed_update(marked, slowly);
    out_.bind(slowly);
    out_.mov(rsi, rax);
    out_.mov(edx, in_search ? 1 : 0);
    ask(Services::update);

    name(site.resume, out_.here());
    out_.mov(rax, Writer::slot(site.result));
    out_.jmp(update);
  }

  /// A frame waits for the head normal form of rax. For `enter` it is a thunk.
  void write_force(Mode mode) {
    const auto place = static_cast<std::size_t>(mode);
    const bool in_search = mode != Mode::Evaluate;
    const Site& update = in_search ? state_.routines.update_in_search : state_.routines.update;
    const Label evaluated = out_.newLabel();
    const Label slowly = out_.newLabel();
    const Label enter = out_.newLabel();
    const Label thunk = out_.newLabel();

    begin(stubs_.force[place]);
    out_.test(x86::al, 7);
    out_.jnz(evaluated);
    out_.test(x86::byte_ptr(rax), 15);
    out_.jz(thunk);
    out_.call(follow_);
    out_.test(x86::al, 7);
    out_.jnz(evaluated);
    out_.test(x86::byte_ptr(rax), 15);
    out_.jnz(slowly);
    out_.bind(thunk);
    if (in_search) leave_guards_to(slowly);
    out_.mov(rdx, address_of(&update));
    out_.cmp(rdx, qword_ptr(kFp, -bytes(1)));
    out_.jne(enter);
    out_.mov(rcx, qword_ptr(rax));
    out_.cmp(rcx, out_.at(state_.floor));
    out_.jb(enter);
    out_.cmp(rax, out_.at(state_.heap.young_start()));
    out_.jb(slowly);
    // One update serves both thunks.
    load_arguments(slowly);
    out_.mov(rdx, qword_ptr(kFp, -bytes(update.size)));
    out_.mov(qword_ptr(rax), kIndirection);
    out_.mov(qword_ptr(rax, bytes(1)), rdx);
    call_function(mode);

    out_.bind(evaluated);
    out_.give();
    out_.bind(slowly);
    out_.mov(rsi, rax);
    out_.mov(edx, static_cast<int>(mode));
    ask(Services::force);

    begin(stubs_.enter[place]);
    if (in_search) leave_guards_to(slowly);
    out_.bind(enter);
    out_.mov(rcx, qword_ptr(rax));
    load_arguments(slowly);
    in_search ? begin_update_in_search() : static_cast<void>(out_.mov(qword_ptr(rax), kBusy));
    out_.mov(Writer::slot(0), rax);
    out_.store_word(Writer::slot(update.size - 1), address_of(&update), rdx);
    out_.add(kFp, bytes(update.size));
    call_function(mode);
  }

  /// Calls the closure whose node is rcx. Its values go before the arguments, which are in their registers.
  void write_apply(Mode mode) {
    begin(stubs_.apply[static_cast<std::size_t>(mode)]);
    out_.mov(rax, rcx);
    out_.mov(ecx, x86::dword_ptr(rax));
    out_.and_(ecx, kIdMask << 4U);
    out_.shr(ecx, 2);
    out_.mov(rdx, address_of(&state_.library.target_of(SymbolId{0})));
    out_.mov(ecx, x86::dword_ptr(rdx, rcx));
    out_.shl(ecx, 4);
    out_.mov(edx, x86::dword_ptr(rax));
    out_.shr(edx, kSizeShift);
    for (std::size_t captured = 0; captured <= kMostCaptured; ++captured) {
      const Label more = out_.newLabel();
      out_.cmp(edx, captured);
      if (captured < kMostCaptured) out_.jne(more);
      for (std::size_t place = kSlots.size() - kMostCaptured; captured > 0 && place-- > 0;) {
        out_.mov(kSlots[place + captured], kSlots[place]);
      }
      for (std::size_t place = 0; place < captured; ++place) out_.mov(kSlots[place], qword_ptr(rax, bytes(1 + place)));
      call_function(mode);
      out_.bind(more);
    }
  }

  void leave_guards_to(const Label& slowly) {
    out_.cmp(out_.at(state_.search.guard), 0);
    out_.jne(slowly);
  }

  void begin_update_in_search() {
    const Label marked = out_.newLabel();
    out_.cmp(rcx, out_.at(state_.floor));
    out_.jb(marked);
    out_.mov(rdx, kStampMask);
    out_.and_(rdx, rcx);
    out_.or_(rdx, kBusy);
    out_.mov(qword_ptr(rax), rdx);
    out_.bind(marked);
    out_.mov(rdx, out_.at(state_.taint));
    out_.mov(Writer::slot(1), rdx);
    out_.mov(out_.at(state_.taint), 0);
  }

  /// Of the thunk rax, whose header is rcx. To read past the last is harmless.
  void load_arguments(const Label& too_many) {
    constexpr std::size_t kFew = 3;
    const Label loaded = out_.newLabel();
    for (std::size_t place = 0; place < kSlots.size(); ++place) {
      if (place == kFew) {
        out_.mov(rdx, rcx);
        out_.shr(rdx, kSizeShift);
        out_.test(edx, kMostFields & ~kFew);
        out_.jz(loaded);
        out_.and_(edx, kMostFields);
        out_.cmp(edx, kSlots.size());
        out_.ja(too_many);
      }
      out_.mov(kSlots[place], qword_ptr(rax, bytes(1 + place)));
    }
    out_.bind(loaded);
  }

  /// Of the thunk whose header is rcx.
  void call_function(Mode mode) {
    const Label missing = out_.newLabel();
    out_.and_(ecx, kIdMask << 4U);
    out_.mov(rdx, out_.at(state_.library.entries));
    out_.mov(rdx, qword_ptr(rdx, rcx, 1, bytes(static_cast<std::size_t>(mode))));
    out_.test(rdx, rdx);
    out_.jz(missing);
    out_.jmp(rdx);
    out_.bind(missing);
    out_.shr(ecx, 2);
    out_.lea(eax, x86::ptr(rcx, static_cast<int>(mode)));
    out_.jmp(link_);
  }

  Writer out_;
  Services& services_;
  State& state_;
  Stubs& stubs_;
  Label link_;
  Label barrier_;
  Label follow_;
  std::vector<std::pair<Code*, Label>> names_;
};

}  // namespace

void write_stubs(asmjit::JitRuntime& runtime, Services& services) { StubWriter(runtime, services).run(); }

}  // namespace valley
