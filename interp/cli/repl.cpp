#include "interp/cli/repl.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "interp/cli/interrupt.hpp"
#include "interp/cli/output.hpp"
#include "interp/cli/session.hpp"
#include "interp/cli/status.hpp"

namespace valley::cli {
namespace {

/// Offers the answers of a search one at a time.
class Pager {
 public:
  explicit Pager(Console& console) : console_(&console) {}

  bool operator()(std::uint64_t answers) {
    if (answers == 1) wants_all_ = false;
    if (wants_all_) return true;
    const char key = console_->read_key("more? Enter: next, a: all, q: stop", "\r\n ;aq.").value_or('q');
    wants_all_ = key == 'a';
    return key != 'q' && key != '.';
  }

 private:
  Console* console_;
  bool wants_all_ = false;
};

int converse(Console& console, const Invocation& invocation, Reporter& reporter) {
  Session session(console, reporter, invocation.preferences);
  console.complete_from([&] { return session.names(); });
  int worst = kAllWell;
  const auto conclude = [&](int status) {
    reporter.conclude(status);
    flush_out();
    worst = std::max(worst, status);
  };
  if (invocation.file) conclude(session.start_with(*invocation.file));
  // A person can mend the file and reload it. A script would only get an error for each of its lines.
  if (worst != kAllWell && !console.is_terminal()) return worst;

  EntryReader entries(console);
  while (!session.is_over()) {
    const std::optional<Entry> entry = entries.next();
    if (!entry) break;
    const int status = session.obey(*entry);
    if (status == kInterrupted) entries.discard();
    conclude(status);
  }
  return console.is_terminal() ? kAllWell : worst;
}

}  // namespace

int run_repl(const Invocation& invocation, Reporter& reporter) {
  const bool is_terminal = isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0;
  catch_interrupts(is_terminal ? SecondInterrupt::LikeTheFirst : SecondInterrupt::EndsTheProcess);
  const std::unique_ptr<Console> console = is_terminal ? open_terminal() : open_pipe();
  if (is_terminal) {
    reporter.ask_by(Pager(*console));
    reporter.say(fmt::format("Valley {}. Type :help for help.\n", api::version()));
  }
  return converse(*console, invocation, reporter);
}

}  // namespace valley::cli
