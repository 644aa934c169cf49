// ARI, the format of the confluence and termination competitions: `(format TRS) (fun f 1) (rule (f x) x)`.
#include <fmt/core.h>

#include "lang/formats/reading.hpp"

namespace valley {
namespace {

class AriReader {
 public:
  explicit AriReader(Reading& reading) : reading_(reading), vocabulary_(reading.vocabulary) {}

  void read() {
    const auto items = parse_phrases(Grammar::SExpressions, reading_.sources, 0, reading_.arena);
    if (items.empty() || items[0].parts.size() < 2 || !items[0][0].is("format")) {
      fail(items.empty() ? Span() : items[0].span, "an ARI file starts with its format, as in `(format TRS)`");
    }
    read_format(items[0]);
    // A name that is not declared is a variable, so all declarations are read before any rule.
    for (const Phrase& item : items.subspan(1)) reading_.report.attempt(item.span, [&] { declare(item); });
    if (reading_.report.errors() > 0) return;
    for (const Phrase& item : items.subspan(1)) {
      if (item[0].is("rule")) reading_.report.attempt(item.span, [&] { add_rule(item); });
    }
  }

 private:
  void read_format(const Phrase& item) {
    format_ = item[1].text;
    if (format_ != "TRS" && format_ != "CTRS" && format_ != "ETRS" && format_ != "MSTRS") {
      fail(item[1].span, fmt::format("the ARI format {} is not supported", quote(reading_.sources.text(item[1].span))),
           {"Valley reads `TRS`, `CTRS`, `ETRS` and `MSTRS`"});
    }
    if (format_ != "CTRS") return refuse_rest(item, 2);
    const Phrase& type = item.parts.size() > 2 ? item[2] : item;
    if (!type.is("join") && !type.is("oriented") && !type.is("semi-equational")) {
      fail(type.span, "expected `oriented`, `join` or `semi-equational` after `CTRS`");
    }
    reading_.program.condition_type = type.is("join")       ? ConditionType::Join
                                      : type.is("oriented") ? ConditionType::Oriented
                                                            : ConditionType::SemiEquational;
    refuse_rest(item, 3);
  }

  void declare(const Phrase& item) {
    const Phrase& word = item.parts.empty() ? item : item[0];
    if (item.parts.size() > 1 && word.is("rule")) return;
    if (item.parts.size() > 2 && word.is("fun")) return declare_function(item);
    if (item.parts.size() == 2 && word.is("sort") && format_ == "MSTRS" && item[1].is_name()) {
      vocabulary_.sort(item[1]);
      return;
    }
    fail(item.span, fmt::format("expected `(fun name {})` or `(rule left right)`, found {}",
                                format_ == "MSTRS" ? "type" : "arity", quote(reading_.sources.text(item.span))));
  }

  void declare_function(const Phrase& item) {
    const Phrase& type = item[2];
    if (format_ != "MSTRS") {
      vocabulary_.declare(item[1], std::vector(arity_of(type), vocabulary_.only_sort()), vocabulary_.only_sort());
    } else if (type.parts.size() > 1 && type[0].is("->")) {
      std::vector<Term> parameters;
      for (const Phrase& part : type.parts.subspan(1, type.parts.size() - 2)) parameters.push_back(sort(part));
      vocabulary_.declare(item[1], std::move(parameters), sort(type.parts.back()));
    } else {
      vocabulary_.declare(item[1], {}, sort(type));
    }
    const bool has_theory = format_ == "ETRS" && item.parts.size() > 4 && item[3].is(":theory");
    if (has_theory) vocabulary_.set_theory(item[1], item[4]);
    refuse_rest(item, has_theory ? 5 : 3);
  }

  Term sort(const Phrase& name) {
    if (!name.is_name() || !vocabulary_.has_sort(name.text)) {
      fail(name.span, fmt::format("unknown sort {}", quote(reading_.sources.text(name.span))));
    }
    return vocabulary_.sort(name);
  }

  void add_rule(const Phrase& item) {
    if (item.parts.size() < 3) fail(item.span, "a rule has two sides");
    std::vector<std::pair<const Phrase*, const Phrase*>> conditions;
    for (const Phrase& condition : item.parts.subspan(3)) {
      if (format_ != "CTRS" || condition.parts.size() != 3 || !condition[0].is("=")) break;
      conditions.emplace_back(&condition[1], &condition[2]);
    }
    refuse_rest(item, 3 + conditions.size());
    reading_.add_rule(item.span, item[1], item[2], conditions);
  }

  /// An attribute such as `:cost` or `:replacement-map` changes the meaning, so none is skipped.
  void refuse_rest(const Phrase& item, std::size_t used) const {
    if (item.parts.size() == used) return;
    const Phrase& extra = item[used];
    const std::string text = quote(reading_.sources.text(extra.span));
    if (extra.text.starts_with(':')) {
      fail(extra.span, fmt::format("the attribute {} is not supported in a `{}`", text, format_));
    }
    fail(extra.span, fmt::format("expected `)`, found {}", text),
         item[0].is("rule") ? Notes{"a condition is `(= s t)`, and needs `(format CTRS oriented)` or the like"}
                            : Notes());
  }

  Reading& reading_;
  Vocabulary& vocabulary_;
  std::string_view format_;
};

}  // namespace

void read_ari(Reading& reading) { AriReader(reading).read(); }

}  // namespace valley
