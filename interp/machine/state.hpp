// All that a running statement consists of.
//
// The bytecode loop, or native code, does the common work. For the rest it calls a function on the State, which answers
// with what the machine does Next. No such function waits for a value on the C++ stack: it leaves a frame on the
// machine's own, and is resumed from there. So any computation can be collected, backtracked over or put off at any
// poll.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "interp/compile/library.hpp"
#include "interp/machine/fairness.hpp"
#include "interp/machine/heap.hpp"
#include "interp/machine/pile.hpp"
#include "lang/program/budget.hpp"

namespace valley {

struct State;
class Tier;

struct Next {
  /// From Return to Enter, `fp` is above a frame that waits for the outcome.
  enum class Kind : std::uint8_t {
    Jump,
    /// Hands over a value as it is.
    Return,
    /// Hands over its head normal form.
    Force,
    /// The arguments are at `fp`.
    Call,
    /// A call whose step is counted already.
    Enter,
    Fail,
    /// The statement has a result.
    Halt,
    /// It has no more.
    Exhausted,
  };

  Kind kind = Kind::Fail;
  Mode mode = Mode::Evaluate;
  Word word = 0;

  static Next jump(const Word* code) { return {Kind::Jump, Mode::Evaluate, reinterpret_cast<Word>(code)}; }
  static Next give(Word value) { return {Kind::Return, Mode::Evaluate, value}; }
  static Next force(Word value, Mode mode) { return {Kind::Force, mode, value}; }
  static Next call(Entry entry) { return {Kind::Call, Mode::Evaluate, entry}; }
  static Next fail() { return {}; }
};

/// The frames of a function that is written in C++. All their slots are live.
class Routine {
 public:
  using Body = Next (*)(State&, Mode);

  Routine(Body function, std::uint32_t slots);
  Routine(const Routine&) = delete;
  Routine& operator=(const Routine&) = delete;

  Body body() const { return body_; }
  /// The tier gives them their code.
  std::span<Site> sites() { return sites_; }
  const Code& code(Mode mode) const { return resuming(mode).resume; }
  /// The site that puts a value into `slot` and runs the body.
  const Site& receiving(std::uint32_t slot, Mode mode) const {
    return sites_[slot * kModes + static_cast<std::size_t>(mode)];
  }
  /// The site that drops the value and runs the body.
  const Site& resuming(Mode mode) const { return receiving(static_cast<std::uint32_t>(live_.size()), mode); }

 private:
  Body body_;
  std::vector<std::uint32_t> live_;
  std::vector<Site> sites_;
};

/// The frames that belong to no compiled function.
struct Routines {
  Routines();
  Routines(const Routines&) = delete;
  Routines& operator=(const Routines&) = delete;
  ~Routines() = default;

  /// An update frame holds a thunk under evaluation. In a search it also holds the taint from before.
  Site update;
  Site update_in_search;
  Routine halt;
  Routine end_speculation;
  Routine normalise;
  Routine unify;
  Routine compare;
  Routine equate;
  Routine separate;

  std::array<Routine*, 7> all() { return {&halt, &end_speculation, &normalise, &unify, &compare, &equate, &separate}; }

 private:
  std::uint32_t thunk_slot_ = 0;
};

/// What a node's first two words were before a change that backtracking undoes.
struct TrailEntry {
  Word* node;
  Word head;
  Word first;

  /// Whether `first` means anything.
  bool has_value() const { return fields_of(head) > 0 && kind_of(head) != Kind::Busy; }
};

/// Only the members that its kind uses are ever set.
struct ChoicePoint {
  enum class Kind : std::uint8_t {
    /// Places in the code.
    Branch,
    /// A Branch whose second part is needless once the first succeeds without choosing.
    Spare,
    /// A binding of `variable` for each shape. If there is a place, it comes last and is for all other values.
    Narrowing,
    Guard,
  };

  Kind kind;
  /// Of a Guard: whether a rule was found to apply, and whether one may, depending on a goal that still waits.
  bool succeeded;
  bool undecided;
  std::uint32_t next;
  std::uint32_t count;
  std::uint32_t guard;
  const Site* site;
  Code place;
  const Code* later_places;
  const Shape* shapes;
  Word variable;

  Word* fp;
  Word* protected_below;
  /// The tops of the saved frames, of which its own comes next, and of the trail.
  Word* saved;
  TrailEntry* trail;
  Word constraints;
  std::uint64_t depth;
  std::uint64_t commitments;
  std::uint64_t path_steps;

  /// Of a Guard: its instruction, the counts of cuts and of variables when it began, and the floor.
  const Operation* operation;
  std::uint64_t cuts;
  std::uint64_t variables;
  Word floor;
};

struct SearchState {
  Pile<ChoicePoint> choices;
  Pile<TrailEntry> trail;
  /// Copies of the frames that a choice point needs and that have run on since, each followed by its address.
  Pile<Word> saved;
  /// A frame below this must be saved before it runs on.
  Word* protected_below = nullptr;
  /// A list of every constraint on this path, newest first.
  Word constraints = kNil;
  /// Whether any constraint of the statement ever had to be woken late.
  bool has_overdue = false;
  /// The number of choice points.
  std::uint32_t height = 0;
  /// The height of the innermost Guard among the choice points, or zero.
  std::uint32_t guard = 0;

  /// Along this path: its choice points, those of its choices and bindings that may matter, and its first step.
  std::uint64_t depth = 0;
  std::uint64_t commitments = 0;
  std::uint64_t path_origin = 0;
  std::uint64_t variables = 0;
  Fairness fairness;
};

/// How much of each stack has held nothing young since the last collection, and so is skipped by the next.
struct Watermarks {
  Word* stack = nullptr;
  ChoicePoint* choices = nullptr;
  TrailEntry* trail = nullptr;
  Word* saved = nullptr;
};

struct State {
  State(const Program& program, bool stress);

  // The loop keeps these three in registers of its own.
  Word* fp = nullptr;
  Word* hp = nullptr;
  /// Steps until the next poll.
  std::int64_t fuel = 0;

  /// A return to a frame below this has work to do: it is the higher of the watermark and the protected frames.
  Word* barrier = nullptr;
  /// The stamp of new thunks and variables. A change to a node whose header is below `floor` is trailed.
  Word stamp = 0;
  Word floor = 0;
  /// The height of the newest choice point that the thunk under evaluation depends on so far.
  Word taint = 0;
  /// The number of speculative calls on the stack.
  std::uint32_t speculating = 0;
  /// Whether the statement can make choices, whether it is a `solve`, and whether it has unknowns.
  bool searches = false;
  bool solves = false;
  bool has_unknowns = false;
  bool stresses_collector;

  Tier* tier = nullptr;
  Library library;
  Heap heap;
  Routines routines;
  SearchState search;
  Watermarks clean;

  /// The statement's own values.
  std::vector<Word> roots;
  /// By function, the thunks of constants, or zero. `used_globals` lists those that are not.
  std::vector<Word> globals;
  std::vector<FunctionId> used_globals;
  /// The variables that the call about to wait is waiting for.
  std::array<Word, 2> blockers{};
  std::vector<Word> scratch;
  /// By constructor, the shapes of its type.
  std::unordered_map<SymbolId, std::vector<Shape>> type_shapes;

  Budget* budget = nullptr;
  /// The count of steps at which the fuel is zero.
  std::uint64_t fuelled_to = 0;
  std::uint64_t next_preemption = 0;
  /// Until it is called, `polls` counts over all statements.
  std::function<void()> on_warm;
  std::uint64_t polls = 0;

  /// Forgets the last statement, and leaves a frame that halts the machine.
  void reset(Budget& new_budget);

  const Program& program() const { return library.program(); }
  std::uint64_t steps() const { return fuelled_to - static_cast<std::uint64_t>(fuel); }
  std::uint64_t memory() const;
  bool nursery_is_full() const { return hp - heap.nursery.start > std::ptrdiff_t{Heap::kNurseryBytes / sizeof(Word)}; }
  /// Nothing is skipped by the next collection.
  void lower_watermarks() { clean = {heap.stack.start, search.choices.start, search.trail.start, search.saved.start}; }
  void place_barrier() { barrier = std::max(clean.stack, search.protected_below); }

  Word operand(Operand source) const { return is_register(source) ? fp[number_of(source)] : source; }
  /// Makes the current frame wait at `site`.
  void wait_at(const Site& site) {
    fp += site.size;
    fp[-1] = reinterpret_cast<Word>(&site);
  }
  Next force(Word value, const Site& site) {
    wait_at(site);
    return Next::force(value, site.mode);
  }
};

inline const Site& site_of(Word word) { return *reinterpret_cast<const Site*>(word); }

}  // namespace valley
