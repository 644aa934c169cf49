// The variables in reach at one place of a clause, and which of them each lifted body captures.
#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lang/program/clause.hpp"

namespace valley {

class Variables {
 public:
  explicit Variables(std::vector<Binder>& binders) : binders_(binders) {}

  std::optional<BinderId> find(std::string_view name) const;
  /// A variable of the whole clause, wherever it first appears.
  BinderId add_free(std::string_view name, Span span) { return add({.name = name, .span = span}); }
  /// A variable of the innermost body, which hides any other of its name.
  BinderId add_local(std::string_view name, Span span);
  bool is_local(BinderId binder) const { return !bodies_.empty() && binders_[binder].depth == bodies_.size(); }
  void use(BinderId binder);

  void enter_body() { bodies_.emplace_back(); }
  /// The outer variables that the body used, in order of first use.
  std::vector<BinderId> leave_body();

 private:
  struct Body {
    std::vector<BinderId> locals;
    std::vector<BinderId> used;
  };

  BinderId add(const Binder& binder);

  std::vector<Binder>& binders_;
  /// For each name, its binders from the outermost in.
  std::unordered_map<std::string_view, std::vector<BinderId>> in_reach_;
  std::vector<Body> bodies_;
};

}  // namespace valley
