#include "interp/check/values.hpp"

#include <algorithm>

#include "lang/term/function_ref.hpp"
#include "lang/term/integer.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kDeepestValue = 4;
constexpr std::size_t kValuesPerType = 24;

/// The variable `i` of the terms has the type variable `i`.
class Inference {
 public:
  Inference(System& system, std::uint32_t variables) : system_(system), unused_(variables) {}

  Term type_of(Term term) {
    TermStore& terms = system_.terms();
    if (term.is_variable()) return term;
    if (term.is_literal()) return terms.apply(term.is_integer() ? builtin::kInt : builtin::kChar);
    system_.tick(10);
    const Symbol& symbol = system_[term.symbol()];
    if (!symbol.result) return terms.variable(unused_++);
    const std::uint32_t offset = unused_;
    std::uint32_t width = variable_bound(symbol.result);
    for (const Term type : symbol.parameters) width = std::max(width, variable_bound(type));
    unused_ += width;
    for (std::size_t i = 0; i < term.arity() && !symbol.parameters.empty(); ++i) {
      // A sum has more arguments than its symbol has parameters.
      const Term wanted = shift_variables(terms, symbol.parameters[std::min(i, symbol.parameters.size() - 1)], offset);
      const Term found = type_of(term[i]);
      fits_ = fits_ && unify(wanted, found, unifier_);
    }
    return shift_variables(terms, symbol.result, offset);
  }

  bool fits() const { return fits_; }
  Term resolved(Term type) { return unifier_.resolve(system_.terms(), type); }

 private:
  System& system_;
  std::uint32_t unused_;
  Substitution unifier_;
  bool fits_ = true;
};

/// Offers each choice from the lists whose places add up to `total`.
bool each_choice(std::span<const std::vector<Term>> lists, std::size_t total, std::vector<Term>& chosen,
                 FunctionRef<bool()> visit) {
  if (lists.empty()) return total == 0 && visit();
  check_depth();
  std::size_t room = 0;
  for (const auto& list : lists.subspan(1)) room += list.size() - 1;
  for (std::size_t place = total > room ? total - room : 0; place <= total && place < lists[0].size(); ++place) {
    chosen.push_back(lists[0][place]);
    const bool is_done = each_choice(lists.subspan(1), total - place, chosen, visit);
    chosen.pop_back();
    if (is_done) return true;
  }
  return false;
}

/// Early members of all the lists come before late ones of any.
void each_tuple(std::span<const std::vector<Term>> lists, FunctionRef<bool(const std::vector<Term>&)> visit) {
  std::size_t most = 0;
  for (const auto& list : lists) {
    if (list.empty()) return;
    most += list.size() - 1;
  }
  std::vector<Term> chosen;
  for (std::size_t total = 0; total <= most; ++total) {
    if (each_choice(lists, total, chosen, [&] { return visit(chosen); })) return;
  }
}

/// The types of the arguments of `symbol` where its result has this type.
std::vector<Term> argument_types(System& system, SymbolId symbol, Term type) {
  Substitution parameters;
  match(system[symbol].result, type, parameters);
  std::vector<Term> types;
  for (const Term parameter : system[symbol].parameters) types.push_back(parameters.apply(system.terms(), parameter));
  return types;
}

}  // namespace

std::optional<std::vector<Term>> infer_types(System& system, std::span<const Term> terms) {
  std::uint32_t variables = 0;
  for (const Term term : terms) variables = std::max(variables, variable_bound(term));
  Inference inference(system, variables);
  for (const Term term : terms) inference.type_of(term);
  if (!inference.fits()) return std::nullopt;
  std::vector<Term> types;
  for (std::uint32_t i = 0; i < variables; ++i) types.push_back(inference.resolved(system.terms().variable(i)));
  return types;
}

void Values::gather_literals(std::span<const Term> hints) {
  TermStore& terms = system_.terms();
  integers_ = {terms.integer(0), terms.integer(1), terms.integer(-1)};
  characters_ = {terms.character('a')};
  const auto add = [](std::vector<Term>& list, Term literal) {
    if (std::ranges::count(list, literal) == 0) list.push_back(literal);
  };
  for (const Term hint : hints) {
    visit_subterms(hint, [&](Term part) {
      system_.tick(integers_.size() + characters_.size());
      for (const int step : {0, 1, -1}) {
        if (part.is_integer()) add(integers_, integer_term(terms, integer_value(part) + step));
        if (part.is_character() && (step == 0 || (part.character() > ' ' && part.character() < '~'))) {
          add(characters_, terms.character(part.character() + step));
        }
      }
      return true;
    });
  }
  for (const int more : {2, 3, -2, 4, 5, 7, 10}) add(integers_, terms.integer(more));
  for (const char32_t more : {'b', 'A', '0', ' '}) add(characters_, terms.character(more));
  known_.assign(kDeepestValue + 1, {});
}

std::vector<Term> Values::built_by(SymbolId symbol, Term type, std::size_t depth) {
  if (system_[symbol].arity > 0 && depth == 0) return {};
  std::vector<std::vector<Term>> lists;
  for (const Term parameter : argument_types(system_, symbol, type)) lists.push_back(of_type(parameter, depth - 1));
  std::vector<Term> built;
  each_tuple(lists, [&](const std::vector<Term>& arguments) {
    system_.tick();
    built.push_back(system_.modulo().apply(symbol, arguments));
    return built.size() == kValuesPerType;
  });
  return built;
}

const std::vector<Term>& Values::of_type(Term type, std::size_t depth) {
  if (type.is_variable() || type.is(builtin::kInt)) return integers_;
  if (type.is(builtin::kChar)) return characters_;
  if (const auto known = known_[depth].find(type); known != known_[depth].end()) return known->second;
  std::vector<SymbolId> builders = system_.builders_of(type.symbol());
  for (const SymbolId id : system_.symbols()) {
    const Symbol& symbol = system_[id];
    const bool is_named = symbol.kind == SymbolKind::Function && symbol.origin == Origin::Declared;
    if (with_calls_ && is_named && symbol.builtin == Builtin::None && symbol.result == type) builders.push_back(id);
  }
  std::vector<Term> values;
  for (const SymbolId builder : builders) {
    for (const Term value : built_by(builder, type, depth)) {
      if (std::ranges::count(values, value) == 0) values.push_back(value);
    }
  }
  std::ranges::stable_sort(values, {}, &Term::size);
  values.resize(std::min(values.size(), std::max(kValuesPerType, builders.size())));
  return known_[depth][type] = std::move(values);
}

bool Values::find_instance(std::span<const Term> terms, std::span<const Term> hints, std::size_t limit,
                           const std::function<bool(const Substitution&)>& accept) {
  const std::optional<std::vector<Term>> types = infer_types(system_, terms);
  if (!types || terms.empty()) return false;
  gather_literals(hints);
  Bound open(terms[0]);
  for (const Term term : terms) open.add(term);
  std::vector<std::vector<Term>> lists;
  for (const Term variable : open.variables()) {
    lists.push_back(of_type((*types)[variable.variable()], kDeepestValue));
    if (lists.back().empty()) lists.back() = {variable};
  }
  bool is_accepted = false;
  each_tuple(lists, [&](const std::vector<Term>& values) {
    system_.tick(values.size());
    Substitution instance;
    for (std::size_t i = 0; i < values.size(); ++i) instance.bind(open.variables()[i].variable(), values[i]);
    is_accepted = accept(instance);
    return is_accepted || --limit == 0;
  });
  return is_accepted;
}

}  // namespace valley::check
