// TPTP problems whose formulas are Horn. The axioms become equations, and the rest becomes one `prove`.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <set>

#include "lang/formats/clausify.hpp"

namespace valley {
namespace {

namespace fs = std::filesystem;

/// The roles of the formulas that are taken as true.
constexpr auto kAxiomRoles = std::to_array<std::string_view>(
    {"axiom", "hypothesis", "definition", "assumption", "lemma", "theorem", "corollary", "plain"});

/// Each is the List `cnf` or `fof`, name, role, formula, annotations...
using Annotated = std::vector<const Phrase*>;

class TptpReader {
 public:
  explicit TptpReader(Reading& reading) : reading_(reading), clausifier_(reading) {}

  void read() {
    std::error_code no_file;
    being_read_.insert(fs::canonical(reading_.sources.name(0), no_file));
    const Annotated formulas = formulas_of(0);
    if (formulas.empty()) fail({}, "the file has no formula");
    for (const Phrase* formula : formulas) reading_.report.attempt(formula->span, [&] { add(*formula); });
    // Several conjectures are all to be proved.
    if (!conjectures_.empty()) add_clauses(clausifier_.clauses(conjectures_, false), goal_name_, false);
    negation_.has_conjecture = !conjectures_.empty();
    name_skolem_functions_apart(reading_.program);
    reading_.program.statements.push_back(
        {.kind = Statement::Kind::Prove, .span = goal_, .negation = std::make_shared<Negation>(std::move(negation_))});
  }

 private:
  /// With those of the files that it includes, in their places. A formula that comes twice is listed once.
  Annotated formulas_of(std::uint32_t file) {
    check_depth();
    Annotated formulas;
    for (const Phrase& item : parse_phrases(Grammar::Tptp, reading_.sources, file, reading_.arena)) {
      if (item[0].is("cnf") || item[0].is("fof")) {
        formulas.push_back(&item);
      } else if (item[0].is("include")) {
        const Annotated included = select(include(item[1]), item);
        formulas.insert(formulas.end(), included.begin(), included.end());
      } else {
        fail(item[0].span, fmt::format("the TPTP language {} is not supported", quote(item[0].text)),
             {"Valley reads `cnf` and `fof`"});
      }
    }
    std::set<const Phrase*> seen;
    std::erase_if(formulas, [&](const Phrase* formula) { return !seen.insert(formula).second; });
    return formulas;
  }

  const Annotated& include(const Phrase& name) {
    const char* root = std::getenv("TPTP");
    std::error_code error;
    fs::path path = fs::path(reading_.sources.name(name.span.file)).parent_path() / name.text;
    if (!fs::exists(path, error) && root != nullptr) path = fs::path(root) / name.text;
    std::string bytes = read_file(path.string(), error);
    if (error) {
      fail(
          name.span, fmt::format("cannot read {}: {}", quote(name.text), error.message()),
          {fmt::format("it is looked for beside this file, and then under the environment variable `TPTP`, which is {}",
                       root == nullptr ? "not set" : quote(root))});
    }
    const fs::path identity = fs::canonical(path, error);
    if (const auto known = included_.find(identity); known != included_.end()) return known->second;
    if (!being_read_.insert(identity).second) fail(name.span, fmt::format("{} includes itself", quote(name.text)));
    Annotated formulas = formulas_of(reading_.sources.add(path.string(), std::move(bytes)));
    return included_[identity] = std::move(formulas);
  }

  /// `include('file', [a, b])` takes only the formulas of these names.
  static Annotated select(Annotated formulas, const Phrase& inclusion) {
    if (inclusion.parts.size() < 3) return formulas;
    std::set<std::string_view> present;
    std::set<std::string_view> wanted;
    for (const Phrase* formula : formulas) present.insert((*formula)[1].text);
    for (const Phrase& name : inclusion[2].parts) {
      if (!present.contains(name.text)) {
        fail(name.span, fmt::format("{} has no formula {}", quote(inclusion[1].text), quote(name.text)));
      }
      wanted.insert(name.text);
    }
    std::erase_if(formulas, [&](const Phrase* formula) { return !wanted.contains((*formula)[1].text); });
    return formulas;
  }

  void add(const Phrase& annotated) {
    const Phrase& role = annotated[2];
    const Clausifier::Formula formula{&annotated[3], annotated[0].is("cnf")};
    const bool is_axiom = std::ranges::count(kAxiomRoles, role.text) > 0;
    if (!is_axiom && annotated.span.file == 0) goal_ = annotated.span;
    if (role.is("conjecture") || role.is("question")) {
      conjectures_.push_back(formula);
      goal_name_ = annotated[1].text;
    } else if (is_axiom || role.is("negated_conjecture")) {
      add_clauses(clausifier_.clauses({&formula, 1}, true), annotated[1].text, is_axiom);
    } else {
      fail(role.span, fmt::format("the role {} is not supported", quote(role.text)),
           {fmt::format("there are conjecture, negated_conjecture, question, {}", fmt::join(kAxiomRoles, ", "))});
    }
  }

  void add_clauses(std::vector<Rule> clauses, std::string_view name, bool is_axiom) {
    for (Rule& clause : clauses) {
      clause.name = name;
      if (clause.left) {
        (is_axiom ? reading_.program.equations : negation_.hypotheses).push_back(std::move(clause));
      } else {
        negation_.denials.push_back(
            {std::move(clause.conditions), std::move(clause.variables), clause.span, clause.name, is_axiom});
      }
    }
  }

  Reading& reading_;
  Clausifier clausifier_;
  std::set<fs::path> being_read_;
  std::map<fs::path, Annotated> included_;
  std::vector<Clausifier::Formula> conjectures_;
  Negation negation_;
  Span goal_;
  std::string_view goal_name_;
};

}  // namespace

void read_tptp(Reading& reading) { TptpReader(reading).read(); }

}  // namespace valley
