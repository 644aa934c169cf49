#include "lang/program/variables.hpp"

#include <unordered_set>

namespace valley {

std::optional<BinderId> Variables::find(std::string_view name) const {
  const auto found = in_reach_.find(name);
  if (found == in_reach_.end() || found->second.empty()) return std::nullopt;
  return found->second.back();
}

BinderId Variables::add(const Binder& binder) {
  const auto id = static_cast<BinderId>(binders_.size());
  binders_.push_back(binder);
  if (binder.name != "_") in_reach_[binder.name].push_back(id);
  return id;
}

BinderId Variables::add_local(std::string_view name, Span span) {
  const BinderId id = add({.name = name, .span = span, .depth = static_cast<std::uint32_t>(bodies_.size())});
  if (name != "_") bodies_.back().locals.push_back(id);
  return id;
}

void Variables::use(BinderId binder) {
  if (binders_[binder].depth < bodies_.size()) bodies_.back().used.push_back(binder);
}

std::vector<BinderId> Variables::leave_body() {
  const Body body = std::move(bodies_.back());
  bodies_.pop_back();
  for (const BinderId local : body.locals) in_reach_[binders_[local].name].pop_back();
  std::vector<BinderId> captures;
  std::unordered_set<BinderId> seen;
  for (const BinderId binder : body.used) {
    if (!seen.insert(binder).second) continue;
    captures.push_back(binder);
    use(binder);
  }
  return captures;
}

}  // namespace valley
