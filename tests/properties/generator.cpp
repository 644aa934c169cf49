#include "tests/properties/generator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <random>
#include <utility>

namespace valley::test {
namespace {

using enum Type;

constexpr std::size_t kStatements = 4;

const char* const kDeclarations = "data T = a | b | c\ndata N = z | s(N)\n";
const char* const kLoop = "spin(n) -> spin(n + 1)\n";

struct About {
  const char* name;
  const char* simplest;
};

About about(Type type) {
  static constexpr std::array<About, 9> kTypes{{{"T", "a"},
                                                {"Bool", "false"},
                                                {"N", "z"},
                                                {"List(T)", "[]"},
                                                {"(T, Bool)", "(a, false)"},
                                                {"Int", "0"},
                                                {"(T -> T)", "(\\_ -> a)"},
                                                {"", ""},
                                                {"", nullptr}}};
  return kTypes.at(static_cast<std::size_t>(type));
}

/// A way to build a phrase of some type.
struct Form {
  std::string format;
  std::vector<Type> parts;
};

std::vector<Form> constructors(Type type) {
  switch (type) {
    case Enum: return {{"a"}, {"b"}, {"c"}};
    case Bool: return {{"false"}, {"true"}};
    case Nat: return {{"z"}, {"s($)", {Nat}}};
    case List: return {{"[]"}, {"($ : $)", {Enum, List}}};
    case Pair: return {{"($, $)", {Enum, Bool}}};
    case Int: return {{"0"}, {"1"}, {"2"}, {"(-1)"}};
    default: return {};
  }
}

std::vector<Form> library(Type type) {
  switch (type) {
    case Enum:
      return {{"head($)", {List}},
              {"fst($)", {Pair}},
              {"max($, $)", {Enum, Enum}},
              {"(let g = $ in g(g($)))", {Function, Enum}}};
    case Bool:
      return {{"($ && $)", {Bool, Bool}}, {"($ || $)", {Bool, Bool}}, {"not($)", {Bool}}, {"elem($, $)", {Enum, List}}};
    case List:
      return {
          {"($ ++ $)", {List, List}}, {"tail($)", {List}}, {"map($, $)", {Function, List}}, {"[$, $]", {Enum, Enum}}};
    case Int:
      return {{"($ + $)", {Int, Int}},   {"($ - $)", {Int, Int}},   {"($ * $)", {Int, Int}},
              {"div($, $)", {Int, Int}}, {"mod($, $)", {Int, Int}}, {"length($)", {List}}};
    default: return constructors(type);
  }
}

bool is_variable(const Phrase& pattern) { return pattern.format.starts_with('x'); }

bool overlap(const Phrase& left, const Phrase& right) {
  if (is_variable(left) || is_variable(right)) return true;
  return left.format == right.format && std::ranges::equal(left.parts, right.parts, overlap);
}

struct Signature {
  Form call;
  Type result;
};

class Generator {
 public:
  Generator(std::uint64_t seed, const Features& features) : random_(seed), features_(features) {}

  Phrase program() {
    add(kDeclarations);
    if (features_.loops) add(kLoop);
    for (std::size_t count = 2 + below(4); count > 0; --count) define_function();
    for (std::size_t i = 0; i < kStatements; ++i) add_statement();
    return program_;
  }

 private:
  // Not a standard distribution, whose results differ between libraries.
  std::size_t below(std::size_t bound) { return random_() % bound; }
  bool one_in(std::size_t odds) { return below(odds) == 0; }
  template <typename Item>
  Item any(const std::vector<Item>& items) {
    return items[below(items.size())];
  }
  Type data_type() { return any<Type>({Enum, Enum, Bool, Bool, Nat, List, List, Pair, Int, Int}); }

  void add(std::string format, std::vector<Phrase> parts = {}) {
    program_.format += '$';
    program_.parts.push_back({Item, std::move(format), std::move(parts)});
  }

  Phrase new_variable(Type type) { return scope_.emplace_back(Phrase{type, fmt::format("x{}", variables_++)}); }

  Phrase pattern(Type type, int depth) {
    if (type == Function || depth == 0 || one_in(3)) return new_variable(type);
    const Form form = any(constructors(type));
    Phrase made{Text, form.format};
    for (const Type part : form.parts) made.parts.push_back(pattern(part, depth - 1));
    return made;
  }

  Phrase fill(Type type, const Form& form, int depth) {
    Phrase made{type, form.format};
    for (const Type part : form.parts) made.parts.push_back(expression(part, depth - 1));
    return made;
  }

  Phrase leaf(Type type) {
    std::vector<Phrase> variables;
    std::ranges::copy_if(scope_, std::back_inserter(variables), [&](const Phrase& v) { return v.type == type; });
    if (!variables.empty() && !one_in(5)) return any(variables);
    return type == Function ? lambda(0) : fill(type, any(constructors(type)), 0);
  }

  Phrase lambda(int depth) {
    Phrase made{Function, "(\\$ -> $)", {{Text, new_variable(Enum).format}}};
    made.parts.push_back(expression(Enum, depth - 1));
    scope_.pop_back();
    return made;
  }

  Phrase let(Type type, int depth) {
    const Type bound = data_type();
    const Phrase value = expression(bound, depth - 1);
    const std::size_t outside = scope_.size();
    const Phrase binder =
        bound == Pair ? Phrase{Text, "($, $)", {new_variable(Enum), new_variable(Bool)}} : new_variable(bound);
    Phrase made{type, "(let " + binder.text() + " = $ in $)", {value, expression(type, depth - 1)}};
    scope_.resize(outside);
    return made;
  }

  Phrase comparison(int depth) {
    const Type compared = data_type();
    const char* const relation = any<const char*>({"==", "==", "!=", "!=", "<", "<=", ">", ">="});
    return fill(Bool, {fmt::format("($ {} $)", relation), {compared, compared}}, depth);
  }

  Phrase call(Type type, int depth) {
    if (smaller_.type != Text && current_.result == type && one_in(2)) {
      Form form = current_.call;
      form.format.replace(form.format.find('$'), 1, std::exchange(smaller_, {}).format);
      form.parts.erase(form.parts.begin());
      return fill(type, form, depth);
    }
    std::vector<Form> forms;
    for (const Signature& function : functions_) {
      if (function.result == type) forms.push_back(function.call);
    }
    return fill(type, any(forms.empty() ? library(type) : forms), depth);
  }

  Phrase expression(Type type, int depth) {
    if (depth <= 0) return leaf(type);
    if (type == Function) return one_in(3) ? leaf(type) : lambda(depth);
    if (features_.choices && one_in(7)) return fill(type, {"($ ? $)", {type, type}}, depth);
    if (features_.loops && one_in(12)) return {type, "spin(0)"};
    if (type == Bool && one_in(3)) return comparison(depth);
    switch (below(12)) {
      case 0:
      case 1: return leaf(type);
      case 2:
      case 3: return fill(type, any(constructors(type)), depth);
      case 4:
      case 5: return fill(type, any(library(type)), depth);
      case 6: return fill(type, {"(if $ then $ else $)", {Bool, type, type}}, depth);
      case 7: return let(type, depth);
      default: return call(type, depth);
    }
  }

  /// A stuck call joins itself under `eval`, but a search may pass over it as no value. So in programs that search,
  /// what is joined must also equal itself, which no stuck call does.
  bool joins_only_values() const { return features_.goals || features_.choices; }

  Phrase join(const Phrase& left, Type type, Phrase right) {
    if (!joins_only_values()) return {Text, "$ = $", {left, std::move(right)}};
    return {Text, fmt::format("{0} <- $, $ = {0}, {0} == {0}", new_variable(type).format), {std::move(right), left}};
  }

  Phrase condition() {
    const Type type = data_type();
    switch (below(features_.choices ? 7 : 5)) {
      case 0: {
        const Phrase left = expression(type, 1);
        return join(left, type, expression(type, 1));
      }
      case 1: {
        const Phrase subject = expression(type, 2);
        return {Text, pattern(type, 2).text() + " <- $", {subject}};
      }
      case 5: {
        const Phrase list = expression(List, 1);
        return join({Text, "_ ++ " + new_variable(Enum).format + " : _"}, List, list);
      }
      case 6: {
        const std::string extra = new_variable(Bool).format;
        return {Text, "(if " + extra + " then $ else $)", {expression(Bool, 1), expression(Bool, 1)}};
      }
      default: return expression(Bool, 2);
    }
  }

  /// A left side, with its variables in scope.
  Phrase left_side(int depth) {
    scope_.clear();
    smaller_ = {};
    Phrase left{Text, current_.call.format};
    for (const Type parameter : current_.call.parts) left.parts.push_back(pattern(parameter, depth));
    const Phrase& first = left.parts.front();
    if (!first.parts.empty() && first.parts.back().type == current_.call.parts.front()) smaller_ = first.parts.back();
    return left;
  }

  /// Makes the last variable of a left side the same as the first, if their types allow.
  bool repeat_variable(std::string& left) {
    if (scope_.size() < 2 || scope_.front().type != scope_.back().type || scope_.back().type == Function ||
        smaller_.format == scope_.back().format) {
      return false;
    }
    left.replace(left.rfind(scope_.back().format), scope_.back().format.size(), scope_.front().format);
    scope_.pop_back();
    return true;
  }

  void add_rules(std::string left) {
    const auto right = [&] { return expression(current_.result, 1 + static_cast<int>(below(3))); };
    if (one_in(4) && repeat_variable(left) && joins_only_values()) {
      add(fmt::format("{0} -> $ if {1} == {1}\n", left, scope_.front().format), {right()});
    } else if (one_in(6) && (features_.goals || !features_.choices)) {
      // Not for `eval` with choices: where there is no value, it is open which choice of a shared test is the first.
      const Phrase guard = expression(Bool, 2);
      add(left + " -> $ if $ = true\n", {right(), {Text, guard.text()}});
      add(left + " -> $ if $ = false\n", {right(), {Text, guard.text()}});
    } else if (one_in(4)) {
      Phrase conditions{Text, "$", {condition()}};
      if (one_in(3)) conditions = {Text, "$, $", {conditions, condition()}};
      add(left + " -> $ if $\n", {right(), conditions});
    } else {
      add(left + " -> $\n", {right()});
    }
  }

  void define_function() {
    std::vector<Type> parameters(1 + below(3));
    std::vector<std::string> names;
    for (Type& type : parameters) names.emplace_back(about(type = one_in(12) ? Function : data_type()).name);
    const std::string name = fmt::format("f{}", functions_.size());
    const std::vector<char> holes(parameters.size(), '$');
    current_ = {{fmt::format("{}({})", name, fmt::join(holes, ", ")), parameters}, data_type()};
    add(fmt::format("op {} :: {} -> {}\n", name, fmt::join(names, ", "), about(current_.result).name));

    std::vector<Phrase> taken;
    for (std::size_t tries = 2 + below(12); tries > 0; --tries) {
      const Phrase left = left_side(2);
      const bool overlaps = std::ranges::any_of(taken, [&](const Phrase& other) { return overlap(left, other); });
      if (overlaps && !(features_.overlaps && one_in(4))) continue;
      taken.push_back(left);
      add_rules(left.text());
    }
    if (features_.otherwise && one_in(2)) {
      const std::string left = left_side(one_in(4) ? 1 : 0).text();
      add(left + " -> $ otherwise\n", {expression(current_.result, 1)});
    }
    smaller_ = {};
    functions_.push_back(current_);
  }

  void add_statement() {
    scope_.clear();
    const Signature function = any(functions_);
    for (const Domain& domain : domains()) {
      const bool fits = std::ranges::count(function.call.parts, domain.type) > 0;
      if (features_.variables && scope_.size() < 3 && one_in(fits ? 2 : 8))
        scope_.push_back({domain.type, domain.variable});
    }
    const Phrase term = fill(function.result, function.call, 1 + static_cast<int>(below(3)));
    if (!features_.goals) return add("eval $\n", {term});
    const Phrase other = expression(function.result, static_cast<int>(below(2)));
    if (one_in(3)) return add("solve $ =? result\n", {term});
    if (one_in(2)) return add("solve $ =? $\n", {term, other});
    add(one_in(2) ? "solve $, $ =? $\n" : "solve $ =? true, $ =? $\n", {comparison(1), term, other});
  }

  std::mt19937_64 random_;
  Features features_;
  Phrase program_;
  std::vector<Signature> functions_;
  Signature current_{};
  std::vector<Phrase> scope_;
  /// A part of the first argument, on which the rule may call its own function once.
  Phrase smaller_;
  int variables_ = 0;
};

}  // namespace

std::string Phrase::text() const {
  std::string made;
  auto part = parts.begin();
  for (const char letter : format) made += letter == '$' ? (part++)->text() : std::string(1, letter);
  return made;
}

std::vector<Phrase> Phrase::simpler() const {
  std::vector<Phrase> candidates;
  const char* const simplest = about(type).simplest;
  if (simplest != nullptr && format != simplest) candidates.push_back({type, simplest});
  std::ranges::copy_if(parts, std::back_inserter(candidates),
                       [&](const Phrase& part) { return part.type == type && type != Text; });
  for (std::size_t i = parts.size(); i-- > 0;) {
    for (Phrase& part : parts[i].simpler()) candidates.emplace_back(*this).parts[i] = std::move(part);
  }
  return candidates;
}

const std::vector<Domain>& domains() {
  static const std::vector<Domain> kDomains{
      {"t", Enum, "[a, b, c]"},         {"p", Bool, "[false, true]"},
      {"n", Nat, "[z, s(z), s(s(z))]"}, {"ts", List, "[[], [a], [c], [a, b], [b, b]]"},
      {"i", Int, "[-1, 0, 1, 2]"},      {"w", Pair, "[(a, true), (b, false), (c, true)]"},
      {"u", Enum, "[a, b, c]"},         {"q", Bool, "[false, true]"},
      {"j", Int, "[0, 1, 3]"}};
  return kDomains;
}

Phrase generate_program(std::uint64_t seed, const Features& features) { return Generator(seed, features).program(); }

}  // namespace valley::test
