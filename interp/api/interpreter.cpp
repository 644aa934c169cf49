// Interpreter and Answers: one question at a time, over Program and Listener.
//
// Each question is loaded beside the source as a program of its own, so questions share no state and may overlap. A
// search runs on a thread that is its consumer's coroutine: it works only while an answer is being waited for.
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "interp/api/results.hpp"
#include "interp/api/valley.hpp"

namespace valley::api {
namespace {

constexpr const char* kSearchCancelled = "the search was cancelled";

/// Gathers what a call has to say, and makes an Error of it.
class Transcript : public Listener {
 public:
  void on_message(const Message& message) override { messages.push_back(message); }

  [[noreturn]] void raise(Outcome outcome, const char* otherwise = "there is no result") {
    std::string text;
    for (const Message& message : messages) {
      if (message.severity == Message::Severity::Error) text += message.rendered;
    }
    if (!text.empty()) text.pop_back();
    throw Error(text.empty() ? otherwise : text, outcome, std::move(messages));
  }

  std::vector<Message> messages;
};

/// Runs the one statement of `program`, until it ends or `stop` is requested.
Outcome run_question(Program& program, Settings settings, Listener& listener, const std::stop_token& stop,
                     std::atomic<bool>& interrupt) {
  const std::stop_callback pass_on(stop, [&] { interrupt = true; });
  return program.run(settings.interrupt_by(interrupt), listener);
}

}  // namespace

class Answers::Search : private Transcript {
 public:
  Search(std::shared_ptr<Program> program, const Settings& settings, std::stop_token stop)
      : program_(std::move(program)), stop_(std::move(stop)), thread_([this, settings] { run(settings); }) {}

  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  ~Search() override {
    interrupt_ = true;
    pass_turn(Turn::Abandoned);
    thread_.join();
  }

  std::optional<Answer> next() {
    std::unique_lock lock(mutex_);
    if (turn_ == Turn::Over) return std::nullopt;
    if (stop_.stop_requested()) throw Error(kSearchCancelled, Outcome::Interrupted);
    turn_ = Turn::Search;
    changed_.notify_all();
    changed_.wait(lock, [&] { return turn_ != Turn::Search; });
    if (turn_ == Turn::Consumer) return std::move(answer_);
    turn_ = Turn::Over;
    if (thrown_) std::rethrow_exception(thrown_);
    return std::nullopt;
  }

 private:
  /// Ended is news that the consumer has yet to hear, and Over is what follows.
  enum class Turn : std::uint8_t { Consumer, Search, Ended, Over, Abandoned };

  void run(const Settings& settings) {
    try {
      if (!await_turn()) return;
      const Outcome outcome = run_question(*program_, settings, *this, stop_, interrupt_);
      if (outcome == Outcome::Interrupted) raise(outcome, kSearchCancelled);
      if (outcome != Outcome::Success) raise(outcome, "the search met a limit of time, steps or memory");
    } catch (...) {
      thrown_ = std::current_exception();
    }
    if (await_turn()) pass_turn(Turn::Ended);
  }

  void on_answer(const Answer& answer) override {
    if (!await_turn()) return;
    answer_ = answer;
    for (Answer::Binding& binding : answer_.bindings) binding.value = Results::keep(binding.value, program_);
    pass_turn(Turn::Consumer);
  }

  /// Waiting here stops the statement's clock.
  bool wants_more(std::uint64_t /*answers*/) override { return await_turn(); }

  /// False once the consumer has gone.
  bool await_turn() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return turn_ == Turn::Search || turn_ == Turn::Abandoned; });
    return turn_ == Turn::Search;
  }

  void pass_turn(Turn turn) {
    const std::scoped_lock lock(mutex_);
    turn_ = turn;
    changed_.notify_all();
  }

  std::shared_ptr<Program> program_;
  std::stop_token stop_;
  std::atomic<bool> interrupt_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  Turn turn_ = Turn::Consumer;
  Answer answer_;
  std::exception_ptr thrown_;
  std::thread thread_;
};

Answers::Answers(std::unique_ptr<Search> search) : search_(std::move(search)) {}
Answers::Answers(Answers&& other) noexcept = default;
Answers& Answers::operator=(Answers&& other) noexcept = default;
Answers::~Answers() = default;

std::optional<Answer> Answers::next() { return search_ ? search_->next() : std::nullopt; }

const Value& Answer::operator[](std::string_view variable) const {
  for (const Binding& binding : bindings) {
    if (binding.variable == variable) return binding.value;
  }
  throw std::out_of_range("the answer has no variable `" + std::string(variable) + "`");
}

Interpreter::Interpreter(Source source, Settings settings)
    : source_(std::move(source)), settings_(std::move(settings)) {
  source_.with_statements = false;
  Transcript transcript;
  if (!Program::load({source_}, transcript)) transcript.raise(Outcome::Refused);
  warnings_ = std::move(transcript.messages);
}

std::shared_ptr<Program> Interpreter::load(std::string statement) const {
  std::vector<Source> sources{source_};
  sources.push_back({.name = "<question>", .text = std::move(statement), .bare_terms = true});
  Transcript transcript;
  std::optional<Program> program = Program::load(std::move(sources), transcript);
  if (!program) transcript.raise(Outcome::Refused);
  if (program->statement_count() != 1) transcript.raise(Outcome::Refused, "a question is one statement");
  if (known_) program->continue_from(*known_);
  return std::make_shared<Program>(std::move(*program));
}

Value Interpreter::evaluate(std::string_view term, const std::stop_token& stop) const {
  struct Keeper : Transcript {
    void on_value(const Value& found) override { value = Results::keep(found, program); }

    std::shared_ptr<Program> program;
    std::optional<Value> value;
  } keeper;
  keeper.program = load("eval " + std::string(term));
  std::atomic<bool> interrupt = false;
  const Outcome outcome = run_question(*keeper.program, settings_, keeper, stop, interrupt);
  if (outcome != Outcome::Success || !keeper.value) keeper.raise(outcome, "the evaluation was cancelled");
  keeper.program->release_engines();
  return *keeper.value;
}

Answers Interpreter::solve(std::string_view goals, const std::stop_token& stop) const {
  return Answers(std::make_unique<Answers::Search>(load("solve " + std::string(goals)), settings_, stop));
}

Verdict Interpreter::prove(std::string_view claim, const std::stop_token& stop) {
  return reason("prove " + std::string(claim), stop);
}

Verdict Interpreter::complete(const std::stop_token& stop) { return reason("complete", stop); }

Verdict Interpreter::reason(std::string statement, const std::stop_token& stop) {
  struct Keeper : Transcript {
    void on_verdict(const Verdict& found) override { verdict = found; }

    std::optional<Verdict> verdict;
  } keeper;
  std::shared_ptr<Program> program = load(std::move(statement));
  std::atomic<bool> interrupt = false;
  const Outcome outcome = run_question(*program, settings_, keeper, stop, interrupt);
  if (!keeper.verdict) keeper.raise(outcome);
  known_ = std::move(program);
  return *keeper.verdict;
}

}  // namespace valley::api
