#include "interp/cli/json.hpp"

#include <array>
#include <nlohmann/json.hpp>

#include "interp/cli/output.hpp"
#include "interp/cli/text.hpp"

namespace valley::cli {
namespace {

using Json = nlohmann::ordered_json;

/// Readers of JSON recurse, and many give up at a depth of 128. A level of a term takes two.
constexpr int kDeepestTerm = 60;
/// A value shares its parts, so a small one can have a vast tree and text.
constexpr std::size_t kMostParts = 100'000;
constexpr std::size_t kLongestText = std::size_t{64} << 20U;
/// Up to here every reader has exact integers.
constexpr std::int64_t kLargestExact = (std::int64_t{1} << 53U) - 1;

// Each is in the order of its enumeration.
constexpr std::array kStatementNames{"eval", "assert", "solve", "complete", "prove", "check"};
constexpr std::array kOutcomeNames{"success", "failure", "refused", "limit", "interrupted"};
constexpr std::array kEndingNames{"exhausted", "enough", "time", "steps", "memory", "interrupted"};
constexpr std::array kQuestionNames{"completion",  "conjecture", "contradiction", "orthogonality",
                                    "termination", "confluence", "exhaustiveness"};
constexpr std::array kVerdictNames{"convergent", "ground_convergent", "saturated", "proved",
                                   "disproved",  "unknown",           "yes",       "no"};
constexpr std::array kValueNames{"integer", "character", "variable", "constructor", "stuck", "function"};
constexpr std::array kSeverityNames{"error", "warning"};
constexpr std::array kNodeNames{"inner", "result", "dead_end", "cut"};

template <typename Enumeration, std::size_t Size>
const char* name_in(const std::array<const char*, Size>& names, Enumeration value) {
  return names.at(static_cast<std::size_t>(value));
}

bool is_constructor(const api::Value& value, std::string_view name) {
  return value.kind() == api::Value::Kind::Constructor && value.name() == name;
}

/// The structure of a value, or null if it is too deep or too large.
class TermWriter {
 public:
  Json write(const api::Value& value) {
    try {
      return tree(value, 0);
    } catch (const TooLarge&) {
      return nullptr;
    }
  }

 private:
  struct TooLarge : std::exception {};

  Json tree(const api::Value& value, int depth) {
    if (depth == kDeepestTerm || ++parts_ > kMostParts) throw TooLarge();
    const api::Value::Kind kind = value.kind();
    if (kind == api::Value::Kind::Integer) return integer(value);
    if (kind == api::Value::Kind::Character)
      return {{"kind", "character"}, {"code", std::uint32_t{*value.character()}}};
    if (is_constructor(value, ":") || is_constructor(value, "[]")) return list(value, depth);
    Json term{{"kind", name_in(kValueNames, kind)}, {"name", value.name()}};
    if (kind == api::Value::Kind::Variable) return term;
    Json arguments = Json::array();
    for (std::size_t place = 0; place < value.arity(); ++place)
      arguments.push_back(tree(value.argument(place), depth + 1));
    term["arguments"] = std::move(arguments);
    return term;
  }

  Json integer(const api::Value& value) {
    const std::optional<std::int64_t> small = value.integer();
    if (small && *small >= -kLargestExact && *small <= kLargestExact) return {{"kind", "integer"}, {"value", *small}};
    const std::string digits = value.text();
    parts_ += digits.size() / 100;
    return {{"kind", "integer"}, {"value", digits}};
  }

  Json list(api::Value rest, int depth) {
    Json items = Json::array();
    for (; is_constructor(rest, ":") && rest.arity() == 2; rest = rest.argument(1)) {
      items.push_back(tree(rest.argument(0), depth + 1));
    }
    Json term{{"kind", "list"}};
    term["items"] = std::move(items);
    term["rest"] = is_constructor(rest, "[]") ? Json() : tree(rest, depth + 1);
    return term;
  }

  std::size_t parts_ = 0;
};

void add_value(Json& record, const api::Value& value) {
  struct Enough : std::exception {};
  std::string text;
  bool is_cut = false;
  try {
    value.write([&](std::string_view piece) {
      if ((text += piece).size() > kLongestText) throw Enough();
    });
  } catch (const Enough&) {
    is_cut = true;
    std::size_t end = kLongestText;
    while (!starts_character(text[end])) --end;
    text.resize(end);
  }
  record["text"] = std::move(text);
  record["truncated"] = is_cut;
  record["term"] = is_cut ? Json() : TermWriter().write(value);
}

/// A file's name need not be UTF-8.
void write_record(const Json& record) { write_out(record.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n'); }

class JsonReporter final : public Reporter {
 public:
  void say(std::string_view lines) override { write_record({{"type", "text"}, {"text", lines}}); }

  void complain(std::string_view text, api::Message::Severity severity) override {
    const char* name = name_in(kSeverityNames, severity);
    const std::vector<std::string_view> lines = split(text, '\n');
    std::vector<std::string> notes;
    for (const std::string_view note : std::span(lines).subspan(1)) notes.emplace_back(trimmed(note));
    Json record = record_of({.severity = severity,
                             .text = std::string(lines.front()),
                             .notes = std::move(notes),
                             .rendered = std::string("valley: ") + name + ": " + std::string(text) + '\n'});
    for (const char* field : {"file", "line", "column", "end_line", "end_column"}) record[field] = nullptr;
    write_record(record);
  }

  void conclude(int status) override { write_record({{"type", "done"}, {"status", status}}); }

  void on_statement(const api::Heading& heading) override {
    Reporter::on_statement(heading);
    write_record({{"type", "statement"},
                  {"kind", name_in(kStatementNames, heading.kind)},
                  {"file", heading.file},
                  {"line", heading.line},
                  {"column", heading.column},
                  {"text", heading.text}});
  }

  void on_outcome(api::Outcome outcome) override {
    Reporter::on_outcome(outcome);
    write_record({{"type", "outcome"}, {"outcome", name_in(kOutcomeNames, outcome)}});
  }

  void on_value(const api::Value& value) override {
    Json record{{"type", "value"}};
    add_value(record, value);
    write_record(record);
  }

  void on_answer(const api::Answer& answer) override {
    Json record{{"type", "answer"}, {"bindings", Json::array()}, {"constraints", answer.constraints}};
    for (const api::Answer::Binding& binding : answer.bindings) {
      add_value(record["bindings"].emplace_back(Json{{"variable", binding.variable}}), binding.value);
    }
    write_record(record);
  }

  void on_search_end(api::Ending ending, std::uint64_t answers) override {
    write_record({{"type", "search_end"}, {"reason", name_in(kEndingNames, ending)}, {"answers", answers}});
  }

  void on_verdict(const api::Verdict& verdict) override {
    Json counterexample = Json::array();
    for (const auto& [variable, text] : verdict.counterexample)
      counterexample.push_back({{"variable", variable}, {"text", text}});
    write_record({{"type", "verdict"},
                  {"question", name_in(kQuestionNames, verdict.question)},
                  {"verdict", name_in(kVerdictNames, verdict.kind)},
                  {"text", verdict.text},
                  {"explanation", verdict.explanation},
                  {"limit", verdict.limit ? Json(name_in(kEndingNames, *verdict.limit)) : Json()},
                  {"functions", verdict.functions},
                  {"witnesses", verdict.witnesses},
                  {"counterexample", counterexample}});
  }

  void on_step(std::string_view step) override { write_record({{"type", "step"}, {"text", step}}); }

  void on_statistics(const api::Statistics& statistics) override {
    write_record({{"type", "statistics"},
                  {"engine", statistics.engine},
                  {"reason", statistics.reason},
                  {"steps", statistics.steps},
                  {"choices", statistics.choices},
                  {"collections", statistics.collections},
                  {"peak_bytes", statistics.peak_bytes},
                  {"seconds", statistics.seconds}});
  }

  void on_stuck_calls(const std::vector<api::StuckCall>& calls) override {
    for (const auto& [call, reasons] : calls) write_record({{"type", "stuck"}, {"call", call}, {"reasons", reasons}});
  }

  void on_graph(const api::Graph& graph) override {
    Reporter::on_graph(graph);
    Json record{{"type", "graph"}, {"nodes", Json::array()}, {"edges", Json::array()}};
    for (const auto& [kind, text] : graph.nodes) {
      record["nodes"].push_back({{"kind", name_in(kNodeNames, kind)}, {"text", text}});
    }
    for (const auto& [from, to, text, is_main] : graph.edges) {
      record["edges"].push_back({{"from", from}, {"to", to}, {"text", text}, {"main", is_main}});
    }
    write_record(record);
  }

 private:
  void write_message(const api::Message& message) override { write_record(record_of(message)); }

  static Json record_of(const api::Message& message) {
    return {{"type", "diagnostic"},
            {"severity", name_in(kSeverityNames, message.severity)},
            {"file", message.file},
            {"line", message.line},
            {"column", message.column},
            {"end_line", message.end_line},
            {"end_column", message.end_column},
            {"message", message.text},
            {"notes", message.notes},
            {"rendered", message.rendered}};
  }
};

}  // namespace

std::unique_ptr<Reporter> make_json_reporter() { return std::make_unique<JsonReporter>(); }

}  // namespace valley::cli
