#include "interp/native/function_writer.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace valley {
namespace {

using x86::rax, x86::rcx, x86::rdx, x86::qword_ptr;
using Op = Instruction::Op;

bool has_register(Operand operand) { return is_register(operand) && number_of(operand) < kSlots.size(); }

/// What follows a comparison is for operands that are not one word, and the last label of a Case for one that waits.
std::vector<bool> find_rare(const Layout& layout) {
  std::vector<bool> is_usual_target(layout.labels(), false);
  std::vector<bool> is_rare;
  bool is_usual = true;
  for (const Instruction& in : layout.instructions()) {
    if (in.op == Op::Mark) is_usual = is_usual || is_usual_target[in.labels[0]];
    is_rare.push_back(!is_usual);
    if (!is_usual) continue;
    for (const Label label : std::span(in.labels).first(in.labels.size() - (in.op == Op::Case ? 1 : 0))) {
      is_usual_target[label] = true;
    }
    is_usual = in.falls_through() && in.op != Op::Compare;
  }
  return is_rare;
}

}  // namespace

FunctionWriter::FunctionWriter(asmjit::JitRuntime& runtime, const Services& services, Layout& layout, Entry entry)
    : out_(runtime, services.state),
      state_(services.state),
      stubs_(services.stubs),
      layout_(layout),
      code_(layout.instructions()),
      is_rare_(find_rare(layout)),
      entry_(entry),
      labels_(layout.labels()),
      stored_at_(layout.labels(), ~Stored{0}) {}

Code FunctionWriter::run() {
  start_ = out_.here();
  out_.dec(kFuel);
  out_.js(aside([this] {
    out_.mov(x86::eax, entry_);
    out_.jump_to(stubs_.poll);
  }));
  for (; place_ < code_.size(); ++place_) {
    const Instruction& in = code_[place_];
    enter_section(place_);
    here_ = out_.here();
    has_operation_ = false;
    slowly_.reset();
    write(in);
    if (in.op == Op::Compare) enter_section(place_ + 1);
    if (has_operation_) pending_.back().end = out_.here();
    if (!code_[place_].falls_through()) stored_ = ~Stored{0};
  }
  out_.switch_section(true);
  // An aside may ask for another.
  while (!asides_.empty()) {
    for (const std::function<void()>& write_it : std::exchange(asides_, {})) write_it();
  }
  out_.finish();

  for (const Pending& each : pending_) {
    Operation& made = *each.operation;
    made.link(out_.address(each.start), out_.address(each.end),
              [&](Label label) { return out_.address(labels_[label]); });
    const auto on_return = [&](const Place& own) { return own.isValid() ? out_.address(own) : stubs_.receive; };
    made.done.on_return = on_return(each.on_done);
    made.again[0].on_return = on_return(each.on_again[0]);
    made.again[1].on_return = on_return(each.on_again[1]);
    made.retry.on_return = made.postponed.on_return = stubs_.receive;
  }
  return out_.address(start_);
}

x86::Gpq FunctionWriter::in_register(Operand operand, const x86::Gpq& scratch) {
  if (has_register(operand)) return kSlots[number_of(operand)];
  load(scratch, operand);
  return scratch;
}

void FunctionWriter::load(const x86::Gpq& target, Operand operand) {
  if (!is_register(operand)) {
    out_.mov(target, operand);
  } else if (!has_register(operand)) {
    out_.mov(target, Writer::slot(number_of(operand)));
  } else if (target != kSlots[number_of(operand)]) {
    out_.mov(target, kSlots[number_of(operand)]);
  }
}

void FunctionWriter::store(const x86::Mem& target, Operand operand, const x86::Gpq& scratch) {
  if (!is_register(operand)) return out_.store_word(target, operand, scratch);
  out_.mov(target, in_register(operand, scratch));
}

x86::Gpq FunctionWriter::register_for(Operand result, const x86::Gpq& scratch) const {
  return has_register(result) ? kSlots[number_of(result)] : scratch;
}

void FunctionWriter::set(Operand result, const x86::Gpq& value) {
  if (!has_register(result)) {
    out_.mov(Writer::slot(number_of(result)), value);
    return;
  }
  if (value != kSlots[number_of(result)]) out_.mov(kSlots[number_of(result)], value);
  stored_ &= ~(Stored{1} << number_of(result));
}

void FunctionWriter::compare(const x86::Gpq& value, Word word) {
  if (fits_instruction(word)) {
    out_.cmp(value, static_cast<std::int64_t>(word));
  } else {
    out_.mov(rcx, word);
    out_.cmp(value, rcx);
  }
}

FunctionWriter::Place FunctionWriter::target(Label label) {
  if (!labels_[label].isValid()) labels_[label] = out_.newLabel();
  stored_at_[label] &= stored_;
  return labels_[label];
}

bool FunctionWriter::is_next(Label label) const {
  std::size_t next = place_ + 1;
  while (next < code_.size() && is_rare_[next] && !is_rare_[place_]) ++next;
  return next < code_.size() && is_rare_[next] == is_rare_[place_] && code_[next].op == Op::Mark &&
         code_[next].labels[0] == label;
}

void FunctionWriter::jump(Label label) {
  const Place place = target(label);
  if (!is_next(label)) out_.jmp(place);
}

/// Rare code may run on into usual code, but never the other way round.
void FunctionWriter::enter_section(std::size_t place) {
  if (is_rare_[place] == in_rare_section_) return;
  if (in_rare_section_ && code_[place - 1].falls_through()) out_.jmp(target(code_[place].labels[0]));
  in_rare_section_ = is_rare_[place];
  out_.switch_section(in_rare_section_);
}

FunctionWriter::Place FunctionWriter::near(Code stub) {
  const auto [found, is_new] = near_.try_emplace(stub);
  if (is_new) found->second = aside([this, stub] { out_.jump_to(stub); });
  return found->second;
}

FunctionWriter::Place FunctionWriter::aside(std::function<void()> write_it) {
  const Place place = out_.newLabel();
  asides_.emplace_back([this, place, stored = stored_, write_it = std::move(write_it)] {
    out_.bind(place);
    stored_ = stored;
    write_it();
  });
  return place;
}

Operation& FunctionWriter::operation() {
  if (!std::exchange(has_operation_, true)) {
    pending_.push_back({.operation = &layout_.operation(place_), .start = here_});
    // The machine may go to any of them, with every slot in the frame.
    const Stored stored = std::exchange(stored_, ~Stored{0});
    for (const Label label : code_[place_].labels) target(label);
    stored_ = stored;
  }
  return *pending_.back().operation;
}

FunctionWriter::Place FunctionWriter::slowly() {
  if (!slowly_.isValid()) {
    slowly_ = aside([this, address = address_of(&operation())] {
      out_.mov(rax, address);
      out_.jump_to(stubs_.perform);
    });
  }
  return slowly_;
}

// The frame may keep the reference whose value goes into the register: both stand for the same.
FunctionWriter::Place FunctionWriter::evaluating(std::size_t operand, bool may_force, const Place& unevaluated) {
  const Site& site = operation().again[operand];
  const Operand subject = code_[place_].operands[operand];
  const Place other = slowly();
  return aside([=, this, &site, again = here_, own = pending_.size() - 1] {
    const Place not_thunk = out_.newLabel();
    const Place followed = out_.newLabel();
    load(rax, subject);
    out_.compare_kind(rax, Kind::Thunk);
    if (may_force) {
      out_.jnz(not_thunk);
      store_live(site);
      wait_at(site);
      out_.jump_to(stubs_.enter[static_cast<std::size_t>(site.mode)]);
      pending_[own].on_again[operand] = receive(site);
      out_.jmp(again);
    } else if (unevaluated.isValid()) {
      out_.jz(unevaluated);
    }
    out_.bind(not_thunk);
    out_.cmp(x86::ecx, static_cast<int>(Kind::Indirection));
    if (site.mode == Mode::Evaluate) {
      out_.jne(other);
    } else {
      out_.je(followed);
      out_.cmp(x86::ecx, static_cast<int>(Kind::Bound));
      out_.jne(other);
      out_.call(asmjit::Imm(address_of(stubs_.follow)));
      set(subject, rax);
      out_.jmp(again);
    }
    out_.bind(followed);
    out_.mov(register_for(subject, rax), qword_ptr(rax, bytes(1)));
    set(subject, register_for(subject, rax));
    out_.jmp(again);
  });
}

void FunctionWriter::store_live(const Site& site) {
  for (const std::uint32_t live : site.live) {
    if (live < kSlots.size() && (stored_ >> live & 1U) == 0) out_.mov(Writer::slot(live), kSlots[live]);
  }
}

void FunctionWriter::wait_at(const Site& site) {
  out_.store_word(Writer::slot(site.size - 1), address_of(&site), rdx);
  out_.add(kFp, bytes(site.size));
}

FunctionWriter::Place FunctionWriter::receive(const Site& site) {
  const Place place = out_.here();
  out_.sub(kFp, bytes(site.size));
  out_.cmp(kFp, out_.at(state_.barrier));
  out_.jb(near(stubs_.cross_barrier));
  for (const std::uint32_t live : site.live) {
    if (live < kSlots.size() && live != site.result) out_.mov(kSlots[live], Writer::slot(live));
  }
  stored_ = ~Stored{0};
  set(register_operand(site.result), rax);
  return place;
}

/// Those that get no register wait at `hp`, since their places may still hold others.
void FunctionWriter::pass_arguments(std::span<const Operand> arguments) {
  for (std::size_t place = kSlots.size(); place < arguments.size(); ++place) {
    store(qword_ptr(kHp, bytes(place)), arguments[place]);
  }
  arguments = arguments.first(std::min(arguments.size(), kSlots.size()));

  // For each register that is yet to be written, the register that it gets.
  std::array<std::optional<x86::Gpq>, kSlots.size()> sources;
  for (std::size_t place = 0; place < arguments.size(); ++place) {
    if (has_register(arguments[place]) && number_of(arguments[place]) != place) {
      sources[place] = kSlots[number_of(arguments[place])];
    }
  }
  const auto is_due = [](const std::optional<x86::Gpq>& source) { return source.has_value(); };
  while (std::ranges::any_of(sources, is_due)) {
    bool moved = false;
    for (std::size_t place = 0; place < arguments.size(); ++place) {
      if (!sources[place] || std::ranges::count(sources, std::optional(kSlots[place])) > 0) continue;
      out_.mov(kSlots[place], *std::exchange(sources[place], std::nullopt));
      moved = true;
    }
    if (moved) continue;
    const x86::Gpq& in_cycle =
        kSlots[static_cast<std::size_t>(std::ranges::find_if(sources, is_due) - sources.begin())];
    out_.mov(rax, in_cycle);
    std::ranges::replace(sources, std::optional(in_cycle), std::optional(rax));
  }
  for (std::size_t place = 0; place < arguments.size(); ++place) {
    if (!has_register(arguments[place])) load(kSlots[place], arguments[place]);
  }
}

void FunctionWriter::call(Entry entry) {
  if (entry == entry_) {
    out_.jmp(start_);
  } else if (const Code known = state_.library.entries[entry]) {
    out_.jump_to(known);
  } else {
    out_.mov(rdx, out_.at(state_.library.entries));
    out_.mov(rdx, qword_ptr(rdx, bytes(entry)));
    out_.test(rdx, rdx);
    out_.jz(aside([this, entry] {
      out_.mov(x86::eax, entry);
      out_.jump_to(stubs_.link);
    }));
    out_.jmp(rdx);
  }
}

}  // namespace valley
