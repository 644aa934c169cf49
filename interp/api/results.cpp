#include "interp/api/results.hpp"

#include <bit>
#include <stdexcept>

#include "interp/rewrite/shapes.hpp"
#include "lang/program/unfold.hpp"
#include "lang/term/integer.hpp"
#include "lang/term/subterms.hpp"

namespace valley::api {
namespace {

constexpr std::size_t kBytesBetweenPolls = std::size_t{1} << 16U;

Term term_of(const void* handle) { return std::bit_cast<Term>(handle); }

Term unfolded(const Results& results, const void* handle) {
  return unfold_numeral(results.program().signature, results.terms(), term_of(handle));
}

struct KeptResults {
  KeptResults(const valley::Program& of, std::span<const Variable> named, std::shared_ptr<const void> owner)
      : program(std::move(owner)), names(named.begin(), named.end()), results(of, names, budget) {}

  std::shared_ptr<const void> program;
  std::vector<Variable> names;
  Budget budget;
  Results results;
};

}  // namespace

Value Results::keep(const Value& value, std::shared_ptr<const void> program) {
  const auto kept = std::make_shared<KeptResults>(value.results_->program_, value.results_->names_, std::move(program));
  Value copy = kept->results.value_of(copy_into(kept->results.terms(), term_of(value.term_)));
  copy.owner_ = kept;
  return copy;
}

Value Results::value_of(Term term) const { return {*this, std::bit_cast<const void*>(term)}; }

void Results::write(Term term, const Sink& sink) const { write(term, names_, sink); }

void Results::write(Term term, std::span<const Variable> names, const Sink& sink) const {
  std::size_t unpolled = 0;
  show(program_, term, names, [&](std::string_view piece) {
    if (unpolled >= kBytesBetweenPolls) {
      unpolled = 0;
      const Limits& limits = budget_.limits();
      if (limits.interrupt != nullptr && limits.interrupt->load()) throw LimitReached(Limit::Interrupt);
      if (budget_.seconds() > limits.seconds) throw LimitReached(Limit::Time);
    }
    unpolled += piece.size();
    sink(piece);
  });
}

/// Variables go by number here, since each `_` is a different one.
std::string Results::opening_of(Term term, std::size_t length) const {
  struct Enough {};
  std::string text;
  try {
    write(term, {}, [&](std::string_view piece) {
      text += piece.substr(0, length - text.size());
      if (text.size() == length) throw Enough();
    });
  } catch (const Enough&) {
    // The rest is not wanted.
  }
  return text;
}

/// Ever longer openings are compared, so that an early difference between two vast texts costs little.
bool Results::print_alike(Term left, Term right) const {
  if (left == right) return true;
  for (std::size_t length = kBytesBetweenPolls; length <= budget_.limits().memory / 2; length *= 4) {
    const std::string opening = opening_of(left, length);
    if (opening != opening_of(right, length)) return false;
    if (opening.size() < length) return true;
  }
  throw LimitReached(Limit::Memory);
}

Value::Kind Value::kind() const {
  const Term term = unfolded(*results_, term_);
  if (term.is_integer()) return Kind::Integer;
  if (term.is_character()) return Kind::Character;
  if (term.is_variable()) return Kind::Variable;
  if (builds_values_modulo(results_->program(), term.symbol())) return Kind::Constructor;
  switch (results_->program().signature[term.symbol()].kind) {
    case SymbolKind::Constructor: return Kind::Constructor;
    case SymbolKind::Closure: return Kind::Function;
    default: return Kind::Stuck;
  }
}

std::string Value::name() const {
  const Term term = unfolded(*results_, term_);
  return term.is_application() ? results_->program().signature[term.symbol()].name : text();
}

std::size_t Value::arity() const { return unfolded(*results_, term_).arity(); }

Value Value::argument(std::size_t position) const {
  const Term term = unfolded(*results_, term_);
  if (position >= term.arity()) throw std::out_of_range("the value has no such argument");
  Value part = results_->value_of(term[position]);
  part.owner_ = owner_;
  return part;
}

std::optional<std::int64_t> Value::integer() const {
  if (!term_of(term_).is_integer()) return std::nullopt;
  const mpz_class value = integer_value(term_of(term_));
  if (!value.fits_slong_p()) return std::nullopt;
  return value.get_si();
}

std::optional<char32_t> Value::character() const {
  if (!term_of(term_).is_character()) return std::nullopt;
  return term_of(term_).character();
}

std::string Value::text() const {
  std::string text;
  write([&](std::string_view piece) { text += piece; });
  return text;
}

void Value::write(const std::function<void(std::string_view)>& sink) const { results_->write(term_of(term_), sink); }

}  // namespace valley::api
