// Valley as a library. This header is the whole public interface, and it needs no other header of Valley's.
//
// Interpreter, at the end, is all that most callers need:
//
//   const valley::api::Interpreter valley(valley::api::read_source("family.vly"));
//   std::cout << valley.evaluate("length(people)").text() << '\n';
//   for (const auto& answer : valley.solve("ancestor(x, ada)")) std::cout << answer["x"].text() << '\n';
//
// Beneath it, a Program runs a file's own statements:
//
//   struct Print : valley::api::Listener {
//     void on_value(const valley::api::Value& value) override { std::cout << value.text() << '\n'; }
//   } print;
//   if (auto program = valley::api::Program::load({{"example", "eval 1 + 1"}}, print)) program->run({}, print);
//
// Results are handed to a Listener as they are found, since a search may have no end and a value may be too large
// to copy. The library never prints or exits. Two programs share nothing, and can run on two threads.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace valley::api {

std::string_view version();

/// The text of a program, or of a part of one.
struct Source {
  /// Shown in messages. Its extension tells the format, and imports are looked for beside it.
  std::string name;
  /// In UTF-8, UTF-16 or Latin-1.
  std::string text;
  /// Whether a term alone means `eval`.
  bool bare_terms = false;
  /// Whether its statements become the program's, or only its declarations and rules.
  bool with_statements = true;
  /// An import of a file of one of these names gets it from here, and not from the disk. See `Program::imports`.
  std::vector<Source> imports;
};

/// Throws std::system_error when the file cannot be read.
Source read_source(const std::string& path);
/// The same for all of standard input, under the name `<stdin>`.
Source read_standard_input();

/// Whether more text must follow: a bracket is open, or the last item stops where a term is due.
bool is_unfinished(std::string_view text);

/// What `import` takes without quotes.
std::vector<std::string> standard_module_names();

struct Message {
  enum class Severity : std::uint8_t { Error, Warning };

  Severity severity = Severity::Error;
  std::string file;
  /// Both count from 1.
  std::uint32_t line = 1;
  std::uint32_t column = 1;
  std::string text;
  std::vector<std::string> notes;
  /// All of the above for a person to read, with the source line and a caret. It ends in a line break.
  std::string rendered;
  /// Just past the text that is at fault.
  std::uint32_t end_line = 1;
  std::uint32_t end_column = 1;
};

class Results;

/// A result, or a part of one. One that a Listener is given is a view, valid until the Listener returns. One from an
/// Interpreter owns what it needs, and serves one thread at a time.
class Value {
 public:
  enum class Kind : std::uint8_t {
    Integer,
    Character,
    /// An unknown of the statement, or a variable that an answer leaves open.
    Variable,
    /// Data, with lists (`[]`, `:`), tuples and the numerals of unary types.
    Constructor,
    /// A call that no rule matches.
    Stuck,
    /// A function as a value. Its arguments are what it captured.
    Function,
  };

  Kind kind() const;
  /// The name of the outermost symbol. For an integer, a character or a variable it is `text()`.
  std::string name() const;
  std::size_t arity() const;
  /// Throws std::out_of_range beyond the arity.
  Value argument(std::size_t position) const;
  /// Set for an integer that fits. `text()` has the digits of any.
  std::optional<std::int64_t> integer() const;
  std::optional<char32_t> character() const;

  /// One line, in syntax that reads back.
  std::string text() const;
  /// The same, piece by piece. Shared parts are written each time, so a small value can have a vast text: the
  /// statement's time limit and its interrupt hold here too, and end it with an exception that is not to be caught.
  void write(const std::function<void(std::string_view)>& sink) const;

 private:
  friend class Results;
  Value(const Results& results, const void* term) : results_(&results), term_(term) {}

  const Results* results_;
  const void* term_;
  std::shared_ptr<const void> owner_;
};

struct Answer {
  struct Binding {
    std::string variable;
    Value value;
  };

  /// The goal's variables in order of first appearance, less those whose names start with `_`.
  std::vector<Binding> bindings;
  /// The goals that still wait, such as `_1 != 0`. The answer holds wherever they do.
  std::vector<std::string> constraints;

  /// Throws std::out_of_range when there is no such binding.
  const Value& operator[](std::string_view variable) const;
};

/// Why a search ended.
enum class Ending : std::uint8_t { Exhausted, EnoughAnswers, TimeLimit, StepLimit, MemoryLimit, Interrupted };

/// What `complete` or `prove` arrived at, or `check` about one property.
struct Verdict {
  enum class Question : std::uint8_t {
    Completion,
    Conjecture,
    /// Of TPTP clauses without a conjecture: do they contradict each other?
    Contradiction,
    // Those of `check`, whose verdicts are Yes, No or Unknown.
    Orthogonality,
    Termination,
    Confluence,
    Exhaustiveness,
  };
  enum class Kind : std::uint8_t { Convergent, GroundConvergent, Saturated, Proved, Disproved, Unknown, Yes, No };

  Question question = Question::Conjecture;
  Kind kind = Kind::Unknown;
  /// One line, such as `convergent: 10 rules`.
  std::string text;
  /// For a person to read, line by line: the system, the proof, or what was derived so far and what to try.
  std::vector<std::string> explanation;
  /// The limit that left it Unknown, if one did.
  std::optional<Ending> limit;
  /// Of `check`: the functions that are at fault or in doubt.
  std::vector<std::string> functions;
  /// Of a No, in syntax that reads back: the terms where orthogonality fails, the terms that loop, a term and then two
  /// results that cannot join, or the calls to which no rule applies.
  std::vector<std::string> witnesses;
  /// Of a claim that values have Disproved: each variable and its value, in syntax that reads back.
  std::vector<std::pair<std::string, std::string>> counterexample;
};

struct Progress {
  std::size_t rules = 0;
  std::size_t equations = 0;
  /// Critical pairs that wait.
  std::size_t pairs = 0;
  double seconds = 0;
};

struct Statistics {
  /// `file:line:column`.
  std::string place;
  /// `native`, `bytecode` or `reference`, and why it was chosen.
  std::string engine;
  std::string reason;
  std::uint64_t steps = 0;
  std::uint64_t choices = 0;
  std::uint64_t collections = 0;
  std::uint64_t peak_bytes = 0;
  double seconds = 0;
};

/// How a statement went, from best to worst.
enum class Outcome : std::uint8_t {
  Success,
  /// An `assert` does not hold, or a verdict is Disproved, No or Unknown.
  Failure,
  /// It could not be run.
  Refused,
  /// An `eval`, `assert` or `solve` ran out of time, steps or memory.
  LimitReached,
  Interrupted,
};

/// A statement as it was written.
struct Heading {
  enum class Kind : std::uint8_t { Eval, Assert, Solve, Complete, Prove, Check };

  Kind kind = Kind::Eval;
  std::string file;
  std::uint32_t line = 1;
  std::uint32_t column = 1;
  std::string text;
};

/// A call in a normal form, and what keeps each rule from applying to it.
struct StuckCall {
  std::string call;
  std::vector<std::string> reasons;
};

/// The derivation graph of an `eval`, or the narrowing tree of a `solve`.
struct Graph {
  struct Node {
    enum class Kind : std::uint8_t {
      Inner,
      /// A normal form, or an answer.
      Result,
      /// A branch that gives no answer, or no new one.
      DeadEnd,
      /// It may have successors that are left out.
      Cut,
    };

    Kind kind = Kind::Inner;
    /// It can have several lines.
    std::string text;
  };

  struct Edge {
    std::size_t from = 0;
    std::size_t to = 0;
    std::string text;
    /// It lies on the outermost derivation.
    bool is_main = false;
  };

  /// The first is the statement's term or goal.
  std::vector<Node> nodes;
  std::vector<Edge> edges;
};

/// The type of a term, and those of its unknowns.
struct Typing {
  struct Unknown {
    std::string name;
    std::string type;
  };

  std::string type;
  std::vector<Unknown> unknowns;
};

/// What a program says about a function, a constructor or a type.
struct Definition {
  struct Clause {
    std::string text;
    /// `file:line`, or empty for what `complete` found.
    std::string place;
  };

  /// An `op`, `data` or `sort` item, with the types that were inferred.
  std::string declaration;
  bool is_built_in = false;
  /// The rules that it heads, and then the equations that hold it.
  std::vector<Clause> clauses;
};

/// Receives all that loading and running have to say. It is called one call at a time, though not always on the
/// caller's thread. What it throws ends the run, and is passed on to the caller.
class Listener {
 public:
  virtual ~Listener() = default;

  virtual void on_message(const Message& /*message*/) {}
  /// The normal form that an `eval` found.
  virtual void on_value(const Value& /*value*/) {}
  virtual void on_answer(const Answer& /*answer*/) {}
  /// Asked after each answer of a search that was given no `limit`. The statement's clock stands still meanwhile.
  virtual bool wants_more(std::uint64_t answers) { return answers < 10; }
  virtual void on_search_end(Ending /*ending*/, std::uint64_t /*answers*/) {}
  virtual void on_verdict(const Verdict& /*verdict*/) {}
  /// Up to ten times a second, while `complete` or `prove` runs.
  virtual void on_progress(const Progress& /*progress*/) {}
  /// With `trace`: one step, as a line without its break.
  virtual void on_step(std::string_view /*step*/) {}
  /// With `stats`: after each statement.
  virtual void on_statistics(const Statistics& /*statistics*/) {}
  /// Before and after all else that a statement has to say.
  virtual void on_statement(const Heading& /*heading*/) {}
  virtual void on_outcome(Outcome /*outcome*/) {}
  /// With `stream_lists`, in place of `on_value`: the next piece of a list's text. After a limit there is no last one.
  virtual void on_list_text(std::string_view /*piece*/, bool /*is_last*/) {}
  /// With `diagnose`: after `on_value`, the first few of its stuck calls, innermost first.
  virtual void on_stuck_calls(const std::vector<StuckCall>& /*calls*/) {}
  /// With `draw`: before the results of an `eval` or a `solve`.
  virtual void on_graph(const Graph& /*graph*/) {}
};

/// The options for statements that do not give their own.
class Settings {
 public:
  /// Takes what `with` takes: ("timeout", "2.5"), ("limit", "all"), ("trace"). Throws std::invalid_argument, with a
  /// message for the user, when the name or the value is wrong.
  Settings& set(std::string_view option, std::string_view value = {});
  /// Setting `flag`, from any thread or a signal handler, ends the statement that runs or else the next one. The
  /// library then clears it.
  Settings& interrupt_by(std::atomic<bool>& flag);
  /// A list that is not there at once is handed over while it is computed, so it need have no end.
  Settings& stream_lists();
  /// Each `eval` says why its normal form still holds calls.
  Settings& diagnose();
  /// Each `eval` and `solve` is drawn, with at most so many nodes. With 0, none is.
  Settings& draw(std::size_t most_nodes);

 private:
  friend class Program;
  struct Values;

  Values values() const;
  Settings& keep(Values changed);

  std::shared_ptr<const Values> values_;
  std::atomic<bool>* interrupt_ = nullptr;
};

/// The formats that can be written.
enum class Format : std::uint8_t { Valley, Trs, Ari, Tptp, Maude };

/// By a name or an extension, without its dot: `vly`, `trs`, `ari`, `tptp`, `p` or `maude`.
std::optional<Format> format_named(std::string_view name);

class Program {
 public:
  /// The sources form one module, in the format of the first. With none, the program is the prelude. Errors and
  /// warnings go to `listener`, and after an error there is no program.
  static std::optional<Program> load(std::vector<Source> sources, Listener& listener);

  Program(Program&& other) noexcept;
  Program& operator=(Program&& other) noexcept;
  ~Program();

  std::size_t statement_count() const;
  /// Throws std::out_of_range when there is no such statement.
  Heading heading(std::size_t index) const;
  /// Drops every statement but `prove`.
  void keep_only_proofs();
  /// Runs all statements from top to bottom, whether or not one fails, and gives the worst outcome. A completed system
  /// and what was proved serve every statement that runs later.
  Outcome run(const Settings& settings, Listener& listener);
  /// Throws std::out_of_range when there is no such statement.
  Outcome run_statement(std::size_t index, const Settings& settings, Listener& listener);

  /// Takes over the completed system and the lemmas of `earlier`, if that has the same definitions.
  void continue_from(const Program& earlier);

  /// The last completed system, or else the program as it was loaded, as the text of a file. What the format cannot
  /// express is reported to `listener`, and after an error there is no text.
  std::optional<std::string> write(Format format, Listener& listener) const;
  /// The names of the sources, and of the files that they import or include.
  std::vector<std::string> files() const;
  /// A source, by its place among those loaded, with blanks for its statements. All else keeps its position.
  std::string definitions(std::size_t source) const;
  /// A source, in UTF-8 with `\n` at the ends of its lines.
  std::string_view text(std::size_t source) const;
  /// The files that were imported, as they were then.
  std::vector<Source> imports() const;
  /// Whether the first source is in another format than Valley's own.
  bool is_foreign() const;

  /// Nothing unless the statement is an `eval`. Throws std::out_of_range when there is no such statement.
  std::optional<Typing> type_of(std::size_t index) const;
  /// The functions, constructors and types in scope that are no operators, in alphabetical order.
  std::vector<std::string> names() const;
  /// All that has this name, as in `map`, `++` or `nat.double`. The rules are those of the completed system, if there
  /// is one. It may have to be made again, which `settings` can interrupt.
  std::vector<Definition> describe(std::string_view name, const Settings& settings, Listener& listener);

 private:
  friend class Interpreter;
  struct State;
  explicit Program(std::unique_ptr<State> state);
  void release_engines();
  Outcome run_range(std::size_t first, std::size_t last, const Settings& settings, Listener& listener);

  std::unique_ptr<State> state_;
};

/// Why an Interpreter has no result. `what()` is for a person to read.
class Error : public std::runtime_error {
 public:
  Error(const std::string& text, Outcome why, std::vector<Message> said = {})
      : std::runtime_error(text), outcome(why), messages(std::move(said)) {}

  /// Refused, LimitReached, or Interrupted when the call was cancelled.
  Outcome outcome;
  std::vector<Message> messages;
};

/// The answers of a goal, each searched for when it is asked for. To stop looking, let it go out of scope.
class Answers {
 public:
  class Iterator {
   public:
    using value_type = Answer;
    using difference_type = std::ptrdiff_t;

    explicit Iterator(Answers& answers) : answers_(&answers), answer_(answers.next()) {}
    const Answer& operator*() const { return *answer_; }
    const Answer* operator->() const { return &*answer_; }
    Iterator& operator++() { return *this = Iterator(*answers_); }
    void operator++(int) { ++*this; }
    bool operator==(std::default_sentinel_t /*end*/) const { return !answer_; }

   private:
    Answers* answers_;
    std::optional<Answer> answer_;
  };

  Answers(Answers&& other) noexcept;
  Answers& operator=(Answers&& other) noexcept;
  ~Answers();

  /// Nothing when there are no more, or as many as `limit` asks. Throws Error at any other limit, and when cancelled.
  std::optional<Answer> next();
  Iterator begin() { return Iterator(*this); }
  static std::default_sentinel_t end() { return {}; }

 private:
  friend class Interpreter;
  class Search;
  explicit Answers(std::unique_ptr<Search> search);

  std::unique_ptr<Search> search_;
};

/// A program to put questions to. A question is the text after its keyword, and may end in `with` and options. Any
/// thread can cancel a call through the source of its stop token. The const members may run on several threads at once.
class Interpreter {
 public:
  /// The source's own statements are not run. This and all other members throw Error.
  explicit Interpreter(Source source = {}, Settings settings = {});
  const std::vector<Message>& warnings() const { return warnings_; }

  Value evaluate(std::string_view term, const std::stop_token& stop = {}) const;
  Answers solve(std::string_view goals, const std::stop_token& stop = {}) const;
  /// What these two find serves later questions. A limit or a cancellation gives the verdict Unknown.
  Verdict prove(std::string_view claim, const std::stop_token& stop = {});
  Verdict complete(const std::stop_token& stop = {});

 private:
  std::shared_ptr<Program> load(std::string statement) const;
  Verdict reason(std::string statement, const std::stop_token& stop);

  Source source_;
  Settings settings_;
  std::vector<Message> warnings_;
  std::shared_ptr<const Program> known_;
};

}  // namespace valley::api
