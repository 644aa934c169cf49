#include "interp/cli/reporter.hpp"

#include <fmt/core.h>

#include <utility>

#include "interp/cli/interrupt.hpp"
#include "interp/cli/output.hpp"
#include "interp/cli/save.hpp"
#include "interp/cli/status.hpp"

namespace valley::cli {
namespace {

constexpr std::size_t kMostPictures = 20;

}  // namespace

int Reporter::run(api::Program& program, const Preferences& preferences, api::Settings settings) {
  graph_file_ = preferences.get("graph");
  if (graph_file_) check_target(*graph_file_, program.files());
  pictures_.clear();
  has_more_pictures_ = false;
  const Flusher flusher(owes_result_);
  const api::Outcome outcome = program.run(settings.interrupt_by(interrupt_flag()), *this);
  // The last statement may have ended before it looked at the flag.
  return interrupt_flag().exchange(false) ? kInterrupted : status_of(outcome);
}

void Reporter::on_message(const api::Message& message) {
  if (message.severity == api::Message::Severity::Error || warnings_.insert(message.rendered).second) {
    write_message(message);
  }
}

bool Reporter::wants_more(std::uint64_t answers) { return ask_ ? ask_(answers) : Listener::wants_more(answers); }

void Reporter::on_statement(const api::Heading& heading) {
  owes_result_ = heading.kind != api::Heading::Kind::Assert;
  if (graph_file_) statement_ = heading.text;
}

void Reporter::on_outcome(api::Outcome /*outcome*/) { owes_result_ = false; }

/// The file is written anew for each picture, since the statement may never end.
void Reporter::on_graph(const api::Graph& graph) {
  if (pictures_.size() < kMostPictures) {
    pictures_.push_back({statement_, graph});
    save(*graph_file_, to_dot(pictures_));
  } else if (!std::exchange(has_more_pictures_, true)) {
    complain(fmt::format("`{}` has only the first {} pictures; choose statements with -e", *graph_file_, kMostPictures),
             api::Message::Severity::Warning);
  }
}

}  // namespace valley::cli
