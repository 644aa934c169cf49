#include "interp/rewrite/ac/match.hpp"

#include <algorithm>

#include "interp/rewrite/ac/builtins.hpp"
#include "interp/rewrite/ac/conditions.hpp"
#include "interp/rewrite/ac/reduce.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::ac {
namespace {

class Matcher {
  using Op = Instruction::Op;

 public:
  Matcher(Run& run, const Plan& plan, Ref* registers, bool& is_undecided)
      : run_(run), plan_(plan), registers_(registers), is_undecided_(is_undecided) {}

  bool proceed(const Instruction* at) {
    for (;; ++at) {
      bool holds = true;
      switch (at->op) {
        case Op::Test: holds = test(*at); break;
        case Op::Literal: holds = literal(*at); break;
        case Op::Same:
        case Op::Differ: holds = relate(*at); break;
        case Op::Commute: return commute(*at);
        case Op::Open: holds = open(*at); break;
        case Op::Remove: holds = remove(*at); break;
        case Op::Pick: return pick(*at);
        case Op::Element: return element(*at, at->subject) || element(*at, at->other);
        case Op::Share: return share(*at);
        case Op::AtLeast: holds = size_left(*at) >= at->reserved; break;
        case Op::Nothing: holds = size_left(*at) == 0; break;
        case Op::Split: split(*at); break;
        case Op::Halve: halve(*at); break;
        case Op::Rest: holds = rest(*at); break;
        case Op::Evaluate:
          if (run_.is_stepwise) return evaluate_in_focus(*at);
          registers_[at->target] = evaluate(run_, *at->code, registers_, false);
          break;
        case Op::Delay: registers_[at->target] = delay(run_, *at->code, registers_); break;
        case Op::Solve: holds = solve_conditions(run_, plan_, *at, registers_, is_undecided_); break;
        case Op::Replay: return replay(*at);
        case Op::Succeed: return true;
      }
      if (!holds) return false;
    }
  }

 private:
  /// Goes on after a choice.
  bool follow(const Instruction& choice) {
    check_depth();
    run_.tick();
    return proceed(&choice + 1);
  }

  Node* forced(Register source) {
    force(run_, registers_[source]);
    return registers_[source].get();
  }

  bool clash(const Node* node) {
    is_undecided_ = is_undecided_ || node->is_flexible;
    return false;
  }

  bool test(const Instruction& test) {
    Node* node = forced(test.subject);
    if (node->head != test.head || !node->is(Node::Kind::Application)) return clash(node);
    // A stuck call that an instance could rewrite might get other arguments.
    is_undecided_ = is_undecided_ || node->is_flexible;
    std::ranges::copy(node->arguments(), registers_ + test.target);
    return true;
  }

  bool literal(const Instruction& test) {
    Node* node = forced(test.subject);
    return (node->is_normal() && equal(node, test.code->constant)) || clash(node);
  }

  bool relate(const Instruction& test) {
    const Relation relation = relate_terms(run_, registers_[test.subject], registers_[test.other]);
    is_undecided_ = is_undecided_ || relation == Relation::Undecided;
    return relation != Relation::Undecided && (relation == Relation::Same) == (test.op == Op::Same);
  }

  [[gnu::noinline]] bool commute(const Instruction& choice) {
    if (follow(choice)) return true;
    std::swap(registers_[choice.target], registers_[choice.target + 1]);
    return follow(choice);
  }

  [[gnu::noinline]] bool evaluate_in_focus(const Instruction& test) {
    struct Focused {
      ~Focused() { focus.resize(height); }
      std::vector<Ref>& focus;
      std::size_t height;
    };
    {
      const Focused focused{run_.focus, run_.focus.size()};
      run_.focus.push_back(registers_[test.target] = delay(run_, *test.code, registers_));
      force(run_, registers_[test.target]);
    }
    return follow(test);
  }

  [[gnu::noinline]] bool replay(const Instruction& search) {
    return replay_conditions(run_, plan_, search, registers_, [&] { return follow(search); });
  }

  bool open(const Instruction& test) {
    Node* node = forced(test.subject);
    if (!is_sum_of(node, SymbolId{test.head})) return clash(node);
    is_undecided_ = is_undecided_ || (node->key & kHasUnknown) != 0;
    return true;
  }

  // What is left of a sum.

  Node* sum_of(const Instruction& at) const { return registers_[at.subject].get(); }
  /// The bag of a value, if it is a sum like the instruction's.
  const Bag* bag_like(const Instruction& at, Node* value) const {
    return is_sum_of(value, sum_of(at)->symbol()) ? &value->bag() : nullptr;
  }

  Node* part_of(const Take& take) const { return registers_[take.part].get(); }

  std::uint64_t size_left(const Instruction& at) const {
    std::uint64_t size = sum_of(at)->bag().size();
    for (const Take& take : at.taken) {
      const Bag* bag = bag_like(at, part_of(take));
      size -= take.times * (bag != nullptr ? bag->size() : 1);
    }
    return size;
  }

  std::uint64_t count_taken(const Instruction& at, Node* element) const {
    std::uint64_t count = 0;
    for (const Take& take : at.taken) {
      const Bag* bag = bag_like(at, part_of(take));
      count += take.times * (bag != nullptr ? Bag(*bag).count(element) : (equal(part_of(take), element) ? 1 : 0));
    }
    return count;
  }

  Bag bag_left(const Instruction& at) const {
    Bag left = sum_of(at)->bag();
    for (const Take& take : at.taken) {
      if (const Bag* bag = bag_like(at, part_of(take))) {
        left.remove(run_.pool, *bag, take.times);
      } else {
        left.remove(run_.pool, part_of(take), take.times);
      }
    }
    return left;
  }

  /// A part of a normal sum is normal.
  Ref value_of(const Instruction& at, Bag part) const {
    const Node* whole = sum_of(at);
    Ref value = make_sum(run_.pool, whole->symbol(), std::move(part));
    if (whole->is_normal() && !value->is_normal()) seal_sum(value.get(), run_.library[whole->symbol()]);
    return value;
  }

  bool remove(const Instruction& at) {
    Ref& value = registers_[at.other];
    normalise(run_, value);
    is_undecided_ = is_undecided_ || (value->key & kHasUnknown) != 0;
    const Bag whole = sum_of(at)->bag();
    const auto lacks = [&](const Entry& entry) {
      return (whole.count(entry.element) - count_taken(at, entry.element)) / at.times < entry.count;
    };
    const Bag* parts = bag_like(at, value.get());
    return parts != nullptr ? !Bag(*parts).any({}, 1, lacks) : !lacks({value->key, value.get(), 1});
  }

  Key key_of(const Code& code) {
    if (code.kind == Code::Kind::Constant) return code.constant->key;
    if (code.kind == Code::Kind::Variable) {
      normalise(run_, registers_[code.source]);
      return registers_[code.source]->key;
    }
    check_depth();
    const auto key_of_argument = [&](std::uint32_t i) { return key_of(code.arguments[i]); };
    return key_of_application(*code.callee, code.arguments.size(), key_of_argument);
  }

  [[gnu::noinline]] bool pick(const Instruction& choice) {
    KeyRange range = choice.probe.range;
    if (choice.probe.known != nullptr) {
      const Key known = key_of(*choice.probe.known);
      is_undecided_ = is_undecided_ || (known & kHasUnknown) != 0;
      range = choice.probe.is_whole ? KeyRange{known, known}
                                    : key::range(key::of_argument(choice.head, known), key::kArgumentDigestAt);
    }
    return Bag(sum_of(choice)->bag()).any(range, choice.times, [&](const Entry& entry) {
      if (!choice.taken.empty() && entry.count - count_taken(choice, entry.element) < choice.times) return false;
      registers_[choice.target] = Ref(entry.element);
      return follow(choice);
    });
  }

  [[gnu::noinline]] bool element(const Instruction& choice, Register sum) {
    return Bag(registers_[sum]->bag()).any({}, 1, [&](const Entry& entry) {
      registers_[choice.target] = Ref(entry.element);
      return follow(choice);
    });
  }

  bool offer(const Instruction& choice, Ref part) {
    registers_[choice.target] = part;
    if (!part->is_normal()) part = make_sum(run_.pool, part->symbol(), part->bag());
    registers_[choice.target + 1] = std::move(part);
    return follow(choice);
  }

  /// Single summands come first, since a condition is most often about one.
  [[gnu::noinline]] bool share(const Instruction& choice) {
    const std::uint64_t size = size_left(choice);
    if (size < choice.reserved + choice.times) return false;
    const std::uint64_t most = (size - choice.reserved) / choice.times;
    const Bag left = choice.times == 1 ? bag_left(choice) : bag_left(choice).divided(run_.pool, choice.times);
    if (left.is_empty()) return false;
    if (choice.is_greedy && left.size() <= most && offer(choice, value_of(choice, left))) return true;
    const Bag other = choice.other == kNoRegister ? Bag() : registers_[choice.other]->bag();
    std::vector<Entry> candidates;
    const bool found = left.any({}, 1, [&](const Entry& entry) {
      const std::uint64_t count = other.is_empty() ? entry.count : std::min(entry.count, other.count(entry.element));
      if (count == 0) return false;
      if (offer(choice, Ref(entry.element))) return true;
      candidates.push_back({entry.key, entry.element, count});
      return false;
    });
    return found || share_several(choice, candidates, most);
  }

  /// Counts through the parts like an odometer.
  bool share_several(const Instruction& choice, const std::vector<Entry>& candidates, std::uint64_t most) {
    std::vector<std::uint64_t> counts(candidates.size());
    std::vector<Entry> part;
    for (std::uint64_t size = 0;;) {
      std::size_t digit = 0;
      for (; digit < counts.size() && (counts[digit] == candidates[digit].count || size == most); ++digit) {
        size -= std::exchange(counts[digit], 0);
      }
      if (digit == counts.size()) return false;
      ++counts[digit];
      if (++size == 1) continue;
      part.clear();
      for (std::size_t i = 0; i < counts.size(); ++i) {
        if (counts[i] > 0) part.push_back({candidates[i].key, candidates[i].element, counts[i]});
      }
      if (offer(choice, value_of(choice, Bag::of(run_.pool, part)))) return true;
    }
  }

  [[gnu::noinline]] void split(const Instruction& at) {
    const Bag left = bag_left(at);
    auto [part, others] = left.halves(run_.pool);
    registers_[at.target] = others.size() >= at.reserved ? value_of(at, std::move(part)) : Ref(left.first());
  }

  [[gnu::noinline]] void halve(const Instruction& at) {
    auto [first, second] = bag_left(at).halves(run_.pool);
    registers_[at.target] = value_of(at, std::move(first));
    registers_[at.other] = value_of(at, std::move(second));
  }

  [[gnu::noinline]] bool rest(const Instruction& at) {
    const std::uint64_t size = size_left(at);
    if (size == 0) {
      registers_[at.target] = {};
      return true;
    }
    Bag left = bag_left(at);
    if (at.times > 1) left = left.divided(run_.pool, at.times);
    if (left.size() * at.times != size) return false;
    registers_[at.target] = value_of(at, std::move(left));
    return true;
  }

  Run& run_;
  const Plan& plan_;
  Ref* registers_;
  bool& is_undecided_;
};

}  // namespace

bool matches(Run& run, const Plan& plan, Ref* registers, bool& is_undecided) {
  return Matcher(run, plan, registers, is_undecided).proceed(plan.instructions.data());
}

}  // namespace valley::ac
