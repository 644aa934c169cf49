// Searching through choices by replay.
//
// Nothing in the graph can be undone. So each branch is an evaluation from the start that follows a script of choices,
// and sharing gives call-time choice. Branches take turns, breadth first.
#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <utility>
#include <vector>

namespace valley::ac {

/// Thrown when a script asks for a solution that a condition does not have.
struct DeadEnd {};

/// The choices of one branch. Beyond the script, each goes to the left and is added to it.
struct Choices {
  std::vector<bool> script;
  std::size_t made = 0;
  /// How much time the branch has from its first choice on, and how long its script may get.
  std::uint64_t allowance = std::numeric_limits<std::uint64_t>::max();
  std::size_t most = std::numeric_limits<std::size_t>::max();
};

/// Swaps two sets of choices for as long as it lives.
class Following {
 public:
  Following(Choices& current, Choices& branch) : current_(current), branch_(branch) { std::swap(current_, branch_); }
  Following(const Following&) = delete;
  Following& operator=(const Following&) = delete;
  ~Following() { std::swap(current_, branch_); }

 private:
  Choices& current_;
  Choices& branch_;
};

class Branches {
 public:
  explicit Branches(std::uint64_t allowance = Choices().allowance) : queue_{{.allowance = allowance}} {}

  bool is_empty() const { return queue_.empty(); }
  std::size_t bytes() const { return queue_.size() * (2 * sizeof(Choices) + given_ / 8); }

  /// The next branch, which stays until `finish`.
  Choices& start() {
    constexpr std::size_t kNewChoices = 32;
    given_ = queue_.front().script.size();
    queue_.front().most = given_ + kNewChoices;
    return queue_.front();
  }

  /// The branch was cut short. It gets another turn, and more time if that is what it lacked.
  void put_off() {
    const Choices& branch = queue_.front();
    queue_.push_back({branch.script, 0, branch.allowance * (branch.made < branch.most ? 2 : 1)});
  }

  /// Replaces the branch by one for each new choice that could have gone to the right.
  void finish() {
    Choices branch = std::move(queue_.front());
    queue_.pop_front();
    for (std::size_t turned = branch.script.size(); turned-- > given_;) {
      branch.script.resize(turned);
      branch.script.push_back(true);
      queue_.push_back({branch.script, 0, branch.allowance});
    }
  }

 private:
  std::deque<Choices> queue_;
  std::size_t given_ = 0;
};

}  // namespace valley::ac
