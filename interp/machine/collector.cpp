#include "interp/machine/collector.hpp"

#include <algorithm>
#include <utility>

#include "interp/machine/node.hpp"

namespace valley {
namespace {

/// Frames within this many words of the top do not promote what they point to.
constexpr std::ptrdiff_t kTopWords = 128;
constexpr std::size_t kMostSurvivorBytes = Heap::kNurseryBytes / 8;
constexpr Word kMoved = header(Kind::Moved, 0, 1);

bool has_age(Word head) { return kind_of(head) <= Kind::Waiting && kind_of(head) != Kind::Bound; }

std::size_t words_of(Word head) { return words_for(kind_of(head) == Kind::Big ? limbs_of(head) : fields_of(head)); }

template <bool kMajor>
class Collection {
 public:
  explicit Collection(State& state)
      : state_(state),
        heap_(state.heap),
        young_(reinterpret_cast<Word>(std::min(heap_.nursery.start, heap_.survivors[0].start))),
        old_(reinterpret_cast<Word>(heap_.old[0].start)),
        stride_(heap_.stride()),
        promoted_(heap_.old[kMajor ? 1 : 0]),
        promoted_scan_(promoted_.top),
        survivors_(heap_.survivors[1]),
        survivor_scan_(survivors_.top) {}

  void run(std::span<Word> registers, bool promotes_all) {
    Word* top_frames = state_.fp;
    while (top_frames != heap_.stack.start && state_.fp - top_frames < kTopWords) {
      top_frames -= site_of(top_frames[-1]).size;
    }
    if (kMajor) state_.lower_watermarks();

    // A major collection leaves young what was young, so that it is the end of what dead old nodes held on to.
    young_target_ = kMajor && !promotes_all ? &survivors_ : &promoted_;
    visit_lasting_roots(top_frames);
    drain();
    young_target_ = promotes_all ? &promoted_ : &survivors_;
    visit_frames(state_.fp, top_frames);
    for (Word& value : registers) evacuate(value);
    for (Word& value : state_.roots) evacuate(value);
    evacuate(state_.search.constraints);
    drain();

    const SearchState& search = state_.search;
    TrailEntry* const settled_trail = sweep_trail();
    if (!kMajor) state_.clean = {top_frames, search.choices.top, settled_trail, search.saved.top};
    state_.place_barrier();
    release_spaces();
  }

 private:
  bool is_condemned(Word value) const { return value - young_ < 2 * stride_ || (kMajor && value - old_ < stride_); }
  Space& target_of(Word value) { return kMajor && value - old_ < stride_ ? promoted_ : *young_target_; }

  void visit_lasting_roots(Word* top_frames) {
    if (kMajor) {
      heap_.remembered.clear();
      for (const FunctionId function : state_.used_globals) evacuate_from_old(state_.globals[function]);
    } else {
      for (Word* slot : heap_.remembered) evacuate(*slot);
      heap_.remembered.clear();
    }
    visit_frames(top_frames, state_.clean.stack);

    SearchState& search = state_.search;
    for (ChoicePoint& choice : search.choices.from(state_.clean.choices)) {
      evacuate(choice.variable);
      evacuate(choice.constraints);
    }
    for (TrailEntry& entry : search.trail.from(state_.clean.trail)) {
      if (entry.has_value()) evacuate(entry.first);
    }
    for (Word* end = search.saved.top; end > state_.clean.saved;) {
      const Site& site = site_of(end[-2]);
      end -= site.size + 1;
      for (const std::uint32_t slot : site.live) evacuate(end[slot]);
    }
  }

  void visit_frames(Word* frame, const Word* lowest) {
    while (frame > lowest) {
      const Site& site = site_of(frame[-1]);
      frame -= site.size;
      for (const std::uint32_t slot : site.live) evacuate(frame[slot]);
    }
  }

  [[gnu::always_inline]] void evacuate(Word& slot) {
    Word value = slot;
    for (; !is_immediate(value) && is_condemned(value); value = field(value, 0)) {
      const Kind kind = kind_at(value);
      if (kind == Kind::Indirection || (kind == Kind::Thunk && fields(value).size() == 1 && select(node_of(value))))
        continue;
      if (kind == Kind::Moved) {
        slot = field(value, 0);
      } else {
        slot = kind == Kind::Successor ? fold(value) : copy(value);
      }
      return;
    }
    slot = value;
  }

  static Word past_indirections(Word value) {
    while (is_reference(value) && (kind_at(value) == Kind::Indirection || kind_at(value) == Kind::Moved)) {
      value = field(value, 0);
    }
    return value;
  }

  /// Evaluates a thunk that only takes a part out of a node at hand, so that the other parts can die (Wadler 1987).
  /// In a search it might be under evaluation without being marked so.
  [[gnu::noinline]] bool select(Word* thunk) const {
    if (state_.searches) return false;
    for (const auto [constructor, place] : state_.library.functions.selections(id_of(thunk[0]))) {
      Word subject = past_indirections(thunk[1]);
      if (tag_of(subject) == Tag::Data && kind_at(subject) == Kind::Moved) subject = field(subject, 0);
      if (tag_of(subject) != Tag::Data) return false;
      if (symbol_at(subject) != constructor) continue;
      const Word part = past_indirections(field(subject, place));
      if (part == tagged(thunk, Tag::Reference)) return false;
      thunk[0] = kIndirection;
      thunk[1] = part;
      return true;
    }
    return false;
  }

  void evacuate_from_old(Word& slot) {
    evacuate(slot);
    if (kMajor && !is_immediate(slot) && heap_.is_young(slot)) heap_.remembered.push_back(&slot);
  }

  Word copy(Word value) {
    Word* node = node_of(value);
    Space& target = target_of(value);
    Word* moved = target.top;
    const std::size_t words = words_of(node[0]);
    moved[0] = node[0];
    moved[1] = node[1];
    for (std::size_t place = 2; place < words; ++place) moved[place] = node[place];
    target.top = moved + words;
    node[0] = kMoved;
    return node[1] = tagged(moved, tag_of(value));
  }

  /// The next successor in a chain that is yet to be moved, or else what the chain ends in.
  Word below(Word successor) const {
    Word value = field(successor, 0);
    while (is_reference(value) && is_condemned(value) && kind_at(value) == Kind::Indirection) value = field(value, 0);
    return value;
  }
  bool is_unmoved_successor(Word value) const {
    return tag_of(value) == Tag::Data && is_condemned(value) && kind_at(value) == Kind::Successor;
  }

  /// Moves a whole chain of successors, as one word each if it ends in a number.
  [[gnu::noinline]] Word fold(Word first) {
    Word length = 0;
    Word end = first;
    for (; is_unmoved_successor(end); end = below(end)) ++length;
    if (!is_immediate(end) && is_condemned(end) && kind_at(end) == Kind::Moved) end = field(end, 0);
    const bool folds = is_immediate(end) && constant_count(end) + length <= kLargestCount;
    for (Word value = first; length > 0; --length) {
      const Word next = below(value);
      if (folds) {
        node_of(value)[0] = kMoved;
        node_of(value)[1] = end + length * kOne;
      } else {
        node_of(value)[1] = next;
        copy(value);
      }
      value = next;
    }
    return field(first, 0);
  }

  template <bool kOld>
  void scan(Word*& position, const Space& space) {
    Word* node = position;
    while (node < space.top) {
      const Word head = node[0];
      if (kind_of(head) != Kind::Big && kind_of(head) != Kind::Busy) {
        for (Word& slot : std::span(node + 1, fields_of(head))) kOld ? evacuate_from_old(slot) : evacuate(slot);
      }
      node += words_of(head);
    }
    position = node;
  }

  void drain() {
    while (promoted_scan_ < promoted_.top || survivor_scan_ < survivors_.top) {
      scan<true>(promoted_scan_, promoted_);
      scan<false>(survivor_scan_, survivors_);
    }
  }

  /// Drops the entries of dead nodes, and answers where the first of a young one is.
  TrailEntry* sweep_trail() {
    Pile<TrailEntry>& entries = state_.search.trail;
    const Pile<ChoicePoint>& choices = state_.search.choices;
    TrailEntry* kept = state_.clean.trail;
    TrailEntry* settled = kept;
    ChoicePoint* choice = std::ranges::upper_bound(choices.start, choices.top, kept, {}, &ChoicePoint::trail);
    for (const TrailEntry* place = kept; place != entries.top; ++place) {
      for (; choice != choices.top && choice->trail == place; ++choice) choice->trail = kept;
      TrailEntry entry = *place;
      if (is_condemned(reinterpret_cast<Word>(entry.node))) {
        if (kind_of(entry.node[0]) != Kind::Moved) continue;
        entry.node = node_of(entry.node[1]);
      }
      if (settled == kept && !heap_.is_young(reinterpret_cast<Word>(entry.node))) ++settled;
      *kept++ = entry;
    }
    for (; choice != choices.top; ++choice) choice->trail = kept;
    entries.top = kept;
    return settled;
  }

  void release_spaces() {
    heap_.nursery.top = state_.hp;
    heap_.nursery.clear();
    state_.hp = heap_.nursery.start;
    heap_.survivors[0].clear();
    std::swap(heap_.survivors[0], heap_.survivors[1]);
    if (!kMajor) return;
    heap_.old[0].clear();
    std::swap(heap_.old[0], heap_.old[1]);
  }

  State& state_;
  Heap& heap_;
  /// Where the condemned spaces start. The nursery lies next to both survivor spaces.
  Word young_;
  Word old_;
  Word stride_;
  Space& promoted_;
  Word* promoted_scan_;
  Space& survivors_;
  Word* survivor_scan_;
  Space* young_target_ = nullptr;
};

/// Right after a major collection, makes every node as old as can be, so that the stamps can start again.
void reset_stamps(State& state) {
  for (const Space& space : {state.heap.old[0], state.heap.survivors[0]}) {
    for (Word* node = space.start; node < space.top; node += words_of(*node)) {
      if (has_age(*node)) *node &= ~kStampMask;
    }
  }
  for (TrailEntry& entry : state.search.trail.from(state.search.trail.start)) {
    if (has_age(entry.head)) entry.head &= ~kStampMask;
  }
  for (ChoicePoint& choice : state.search.choices.from(state.search.choices.start)) choice.floor = 0;
  state.stamp = state.floor = 0;
  if (!state.search.choices.empty()) age_nodes(state);
}

}  // namespace

void collect(State& state, std::span<Word> registers) {
  Heap& heap = state.heap;
  const std::uint64_t count = ++state.budget->usage.collections;
  // A guard needs the stamps to tell its own thunks from its caller's.
  const bool stamps_are_scarce = stamp_of(state.stamp) > kLargestStamp / 2 && state.search.guard == 0;
  const bool stressed = state.stresses_collector && state.memory() < Heap::kNurseryBytes;
  const bool promotes_all = heap.survivors[0].bytes() > kMostSurvivorBytes || (stressed && count % 3 == 0);
  const auto old_bytes = [&] { return heap.old[0].bytes() + state.search.trail.bytes(); };
  if (old_bytes() <= heap.old_allowance && !stamps_are_scarce && !(stressed && count % 7 == 0)) {
    return Collection<false>(state).run(registers, promotes_all);
  }

  Collection<true>(state).run(registers, promotes_all);
  if (stamps_are_scarce || (stressed && state.search.guard == 0)) reset_stamps(state);
  // The next major collection needs room for a copy, and is worth its cost only after as much again was promoted.
  constexpr std::size_t kLeastGrowth = std::size_t{4} << 20U;
  const std::uint64_t live = state.memory();
  const std::uint64_t room = heap.limit() > live + old_bytes() ? (heap.limit() - live - old_bytes()) / 2 : 0;
  if (room <= old_bytes() / 16) heap.run_out();
  heap.old_allowance = old_bytes() + std::min(room, std::max<std::uint64_t>(live + live / 2, kLeastGrowth));
}

}  // namespace valley
