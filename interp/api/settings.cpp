#include "interp/api/settings.hpp"

#include <stdexcept>
#include <utility>

namespace valley::api {

Settings::Values Settings::values() const { return values_ ? *values_ : Values(); }

Settings& Settings::keep(Values changed) {
  values_ = std::make_shared<const Values>(std::move(changed));
  return *this;
}

Settings& Settings::set(std::string_view option, std::string_view value) {
  Values changed = values();
  if (const auto fault = parse_option(option, value, changed.options)) throw std::invalid_argument(*fault);
  return keep(std::move(changed));
}

Settings& Settings::stream_lists() {
  Values changed = values();
  changed.insights.streams_lists = true;
  return keep(std::move(changed));
}

Settings& Settings::diagnose() {
  Values changed = values();
  changed.insights.diagnoses = true;
  return keep(std::move(changed));
}

Settings& Settings::draw(std::size_t most_nodes) {
  Values changed = values();
  changed.insights.graph_nodes = most_nodes;
  return keep(std::move(changed));
}

Settings& Settings::interrupt_by(std::atomic<bool>& flag) {
  interrupt_ = &flag;
  return *this;
}

}  // namespace valley::api
