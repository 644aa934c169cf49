// The older format of the Termination Problem Database and of COPS: `(VAR x) (RULES f(x) -> x)`.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <unordered_set>

#include "lang/formats/reading.hpp"

namespace valley {
namespace {

using Sections = std::span<const Phrase>;

constexpr auto kSections =
    std::to_array<std::string_view>({"VAR", "SIG", "THEORY", "RULES", "CONDITIONTYPE", "STRATEGY", "COMMENT"});

struct Refusal {
  std::string_view section;
  std::string_view reason;
};

/// Sections of related formats, which change what the rules mean or what is asked about them.
constexpr auto kRefusals = std::to_array<Refusal>({
    {"REPLACEMENT-MAP", "Valley has no context-sensitive rewriting"},
    {"FUN", "it belongs to higher-order systems"},
    {"PROBLEM", "it belongs to commutation and infeasibility problems"},
    {"CONDITION", "it belongs to infeasibility problems"},
    {"PAIRS", "it belongs to dependency pair problems"},
    {"EQUATIONS", "equations stand in `(THEORY (EQUATIONS s == t))`"},
});

class TrsReader {
 public:
  explicit TrsReader(Reading& reading)
      : reading_(reading),
        vocabulary_(reading.vocabulary),
        sections_(parse_phrases(Grammar::Trs, reading.sources, 0, reading.arena)) {}

  void read() {
    for (const Phrase& section : sections_) reading_.report.attempt(section.span, [&] { check_section(section); });
    if (reading_.report.errors() > 0) return;
    if (std::ranges::none_of(sections_, [](const Phrase& section) { return section[0].is("RULES"); })) {
      fail({}, "the file has no `(RULES ...)` section");
    }
    each_entry("VAR", [&](const Phrase& name) { variables_.insert(name.text); });
    each_entry("SIG", [&](const Phrase& profile) { declare(profile); });
    each_entry("CONDITIONTYPE", [&](const Phrase& word) { declare_condition_type(word); });
    each_entry("RULES", [&](const Phrase& rule) { add_rule(rule); });
    each_entry("THEORY", [&](const Phrase& theory) { add_theory(theory); });
    reading_.program.condition_type = condition_type_.value_or(ConditionType::Join);
  }

 private:
  void each_entry(std::string_view header, const auto& read_entry) {
    for (const Phrase& section : sections_) {
      if (!section[0].is(header)) continue;
      for (const Phrase& entry : section.arguments()) reading_.report.attempt(entry.span, [&] { read_entry(entry); });
    }
  }

  /// The format lets a reader skip the sections that it does not know. That must not hide a slip.
  void check_section(const Phrase& section) {
    const Phrase& header = section[0];
    if (header.is("STRATEGY") && !section[1].is("FULL")) {
      fail(section[1].span, fmt::format("the strategy {} is not supported", quote(section[1].text)),
           {"Valley lets a rule apply at any position; without this section, the file says so"});
    }
    if (std::ranges::count(kSections, header.text) > 0) return;
    const auto* const refusal = std::ranges::find(kRefusals, header.text, &Refusal::section);
    if (refusal != kRefusals.end()) {
      fail(header.span, fmt::format("the section {} is not supported", quote(header.text)),
           {std::string(refusal->reason)});
    }
    std::string upper(header.text);
    for (char& c : upper) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
    Speller speller(upper);
    for (const std::string_view known : kSections) speller.consider(known);
    const Notes meant = std::ranges::count(kSections, upper) > 0 ? Notes{fmt::format("did you mean `{}`?", upper)}
                                                                 : speller.suggestion();
    if (!meant.empty() && !upper.starts_with("COMMENT"))
      fail(header.span, fmt::format("unknown section {}", quote(header.text)), meant);
    reading_.report.warn(header.span, fmt::format("the unknown section {} is skipped", quote(header.text)));
  }

  /// `(f 2)`, or with sorts `(f A B -> C)`.
  void declare(const Phrase& profile) {
    const Phrase& name = profile[0];
    const auto parts = profile.arguments();
    const bool is_sorted = parts.size() > 1 && parts[parts.size() - 2].is("->");
    if (variables_.contains(name.text)) fail(name.span, fmt::format("{} is a variable already", quote(name.text)));
    if ((!is_sorted && parts.size() != 1) || is_sorted_.value_or(is_sorted) != is_sorted) {
      fail(profile.span, "expected an arity, as in `(f 2)`, or else sorts for every symbol, as in `(f A B -> C)`");
    }
    is_sorted_ = is_sorted;
    if (!is_sorted) {
      vocabulary_.declare(name, std::vector(arity_of(parts[0]), vocabulary_.only_sort()), vocabulary_.only_sort());
      return;
    }
    std::vector<Term> parameters;
    for (const Phrase& sort : parts.first(parts.size() - 2)) {
      if (sort.is("->")) fail(sort.span, "expected a sort, found `->`");
      parameters.push_back(vocabulary_.sort(sort));
    }
    vocabulary_.declare(name, std::move(parameters), vocabulary_.sort(parts.back()));
  }

  /// With sorts, all that is not declared is a variable. Otherwise `VAR` tells the two apart.
  void declare_symbols(const Phrase& term) {
    check_depth();
    if (is_sorted_ == true) return;
    const Phrase& name = term.head();
    if (variables_.contains(name.text)) {
      if (!term.arguments().empty()) fail(name.span, fmt::format("the variable {} has arguments", quote(name.text)));
    } else if (is_sorted_) {
      vocabulary_.symbol_of(term);
    } else {
      vocabulary_.declare_by_use(term, vocabulary_.only_sort());
    }
    for (const Phrase& argument : term.arguments()) declare_symbols(argument);
  }

  void declare_condition_type(const Phrase& word) {
    if (!word.is("JOIN") && !word.is("ORIENTED") && !word.is("SEMI-EQUATIONAL")) {
      fail(word.span, fmt::format("unknown condition type {}", quote(word.text)),
           {"there are `JOIN`, `ORIENTED` and `SEMI-EQUATIONAL`"});
    }
    has_condition_type_ = true;
    use_condition_type(word, word.is("JOIN")       ? ConditionType::Join
                             : word.is("ORIENTED") ? ConditionType::Oriented
                                                   : ConditionType::SemiEquational);
  }

  void use_condition_type(const Phrase& sign, ConditionType type) {
    if (condition_type_.value_or(type) != type) fail(sign.span, "conditions of several types are not supported");
    condition_type_ = type;
  }

  void add_rule(const Phrase& rule) {
    if (rule[1].is("->=")) fail(rule[1].span, "relative rules (`->=`) are not supported");
    declare_symbols(rule[0]);
    declare_symbols(rule[2]);
    std::vector<std::pair<const Phrase*, const Phrase*>> conditions;
    for (const Phrase& condition : rule.parts.subspan(3)) {
      const Phrase& sign = condition[1];
      if (!sign.is("==")) {
        use_condition_type(sign, sign.is("->") ? ConditionType::Oriented : ConditionType::Join);
      } else if (!has_condition_type_) {
        fail(sign.span, "the file does not say what `==` means",
             {"add `(CONDITIONTYPE ORIENTED)`, or `JOIN`, or `SEMI-EQUATIONAL`"});
      }
      declare_symbols(condition[0]);
      declare_symbols(condition[2]);
      conditions.emplace_back(&condition[0], &condition[2]);
    }
    reading_.add_rule(rule.span, rule[0], rule[2], conditions);
  }

  void add_theory(const Phrase& theory) {
    for (const Phrase& entry : theory.arguments()) {
      if (theory[0].is("EQUATIONS")) {
        add_equation(entry);
      } else if (variables_.contains(entry.text)) {
        fail(entry.span, fmt::format("the variable {} cannot have a theory", quote(entry.text)));
      } else {
        vocabulary_.set_theory(entry, theory[0]);
      }
    }
  }

  void add_equation(const Phrase& equation) {
    declare_symbols(equation[0]);
    declare_symbols(equation[2]);
    vocabulary_.take_variables();
    const Condition sides = vocabulary_.equation(equation[0], equation[2]);
    reading_.program.equations.push_back(
        {.left = sides.left, .right = sides.right, .variables = vocabulary_.take_variables(), .span = equation.span});
  }

  Reading& reading_;
  Vocabulary& vocabulary_;
  Sections sections_;
  std::unordered_set<std::string_view> variables_;
  /// Set when there is a signature.
  std::optional<bool> is_sorted_;
  std::optional<ConditionType> condition_type_;
  bool has_condition_type_ = false;
};

}  // namespace

void read_trs(Reading& reading) { TrsReader(reading).read(); }

}  // namespace valley
