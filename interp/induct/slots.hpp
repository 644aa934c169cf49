// Room for the arguments of a call or the variables of a rule, on the stack if they are few.
#pragma once

#include <array>
#include <span>
#include <vector>

namespace valley::induct {

template <typename Item>
class Slots {
 public:
  explicit Slots(std::size_t count) : many_(count > kFew ? count : 0), count_(count) {}
  std::span<Item> all() { return many_.empty() ? std::span<Item>(few_).first(count_) : std::span<Item>(many_); }

 private:
  static constexpr std::size_t kFew = 12;

  std::array<Item, kFew> few_{};
  std::vector<Item> many_;
  std::size_t count_;
};

}  // namespace valley::induct
