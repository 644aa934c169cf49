#include "interp/complete/unifier.hpp"

#include <algorithm>
#include <utility>

#include "interp/complete/ac_terms.hpp"
#include "lang/term/unify_modulo.hpp"

namespace valley::prover {

inline void Unifier::forget() {
  for (const std::size_t index : trail_) slots_[index] = {};
  trail_.clear();
  instances_.resize(1);
  open_variables_ = 0;
}

bool Unifier::unify(Banked a, Banked b) {
  forget();
  return solve(a, b);
}

inline Unifier::Slot& Unifier::touch(Banked variable) {
  const std::size_t index = index_of(variable);
  if (index >= slots_.size()) slots_.resize(2 * index + 2);
  trail_.push_back(index);
  return slots_[index];
}

bool Unifier::each_unifier(Banked a, Banked b, FunctionRef<bool()> visit) {
  constexpr std::uint64_t kWorkPerUnifier = 400;
  constexpr std::size_t kMostUnifiers = 50'000;
  if (theories_.are_free(a.term) && theories_.are_free(b.term)) return unify(a, b) && visit();
  meter_.tick(kWorkPerUnifier);
  AcTerms terms(theories_, meter_);
  const Term left = terms.intern(a.term, 2, a.bank);
  const Term right = terms.intern(b.term, 2, b.bank);
  const std::vector<Term> variables = variables_of(terms.modulo().terms().apply(SymbolId{0}, {left, right}));
  Unifiers unifiers(terms.modulo(), left, right, 2 * std::max(variable_bound(a.term), variable_bound(b.term)));
  for (std::size_t count = 0; const std::optional<ModuloUnifier> found = unifiers.next(); ++count) {
    meter_.tick(kWorkPerUnifier);
    if (count == kMostUnifiers) throw TooDeep();
    Cells images;
    for (const Term x : variables)
      terms.write(found->substitution[x.variable()] ? found->substitution[x.variable()] : x, images);
    renumber(images);
    forget();
    Flat image(images);
    for (const Term x : variables) {
      const Cell cell = order::variable_cell(x.variable() / 2);
      touch({Flat(&cell), x.variable() % 2}).image = {image, 2};
      image = image.next();
    }
    if (visit()) return true;
  }
  return false;
}

inline Banked Unifier::resolve(Banked source) const {
  while (source.term.is_variable()) {
    const std::size_t index = index_of(source);
    if (index >= slots_.size() || !slots_[index].image.term) break;
    source = slots_[index].image;
  }
  return source;
}

bool Unifier::solve(Banked a, Banked b) {
  meter_.tick();
  a = resolve(a);
  b = resolve(b);
  if (!a.term.is_variable()) std::swap(a, b);
  if (a.term.is_variable()) {
    if (b.term.is_variable() && index_of(a) == index_of(b)) return true;
    if (b.term.size() > 1 && occurs(index_of(a), b)) return false;
    touch(a).image = b;
    return true;
  }
  if (a.term.head() != b.term.head()) return false;
  Flat other = b.term.first_argument();
  for (const Flat argument : a.term.arguments()) {
    if (!solve({argument, a.bank}, {other, b.bank})) return false;
    other = other.next();
  }
  return true;
}

bool Unifier::occurs(std::size_t variable, Banked source) {
  meter_.tick();
  for (const Cell& cell : source.term) {
    if (!cell.is_variable()) continue;
    const Banked value = resolve({Flat(&cell), source.bank});
    if (value.term.is_variable() ? index_of(value) == variable : occurs(variable, value)) return true;
  }
  return false;
}

/// Each variable's instance is built once, in `instances_`, and copied from there.
inline Flat Unifier::instance_of(Banked variable) {
  const std::size_t index = index_of(variable);
  if (index >= slots_.size() || slots_[index].instance == 0) build_instance(variable);
  return Flat(&instances_[slots_[index].instance]);
}

void Unifier::build_instance(Banked variable) {
  meter_.tick(2);
  const Banked value = resolve(variable);
  std::size_t start = 0;
  if (!value.term.is_variable()) {
    for (const Cell& cell : value.term) {
      if (cell.is_variable()) instance_of({Flat(&cell), value.bank});
    }
    start = instances_.size();
    write(value, instances_);
  } else if (index_of(value) != index_of(variable)) {
    start = static_cast<std::size_t>(instance_of(value).begin() - instances_.data());
  } else {
    start = instances_.size();
    instances_.push_back(order::variable_cell(open_variables_++));
  }
  touch(variable).instance = start;
}

void Unifier::write(Banked source, Cells& out) {
  const Cell* const cells = source.term.begin();
  const std::uint32_t size = source.term.size();
  // First the instances, since building one may write too.
  std::size_t total = out.size() + size;
  for (const Cell& cell : source.term) {
    if (cell.is_variable()) total += instance_of({Flat(&cell), source.bank}).size() - 1;
  }
  if (total > 8 * kLargestClause) throw TooDeep();
  meter_.tick(1 + size / 2 + (total - out.size()) / 16);
  out.resize(total);
  if (places_.size() <= size) places_.resize(size + 1);
  // From the right, so that the end of each subterm is known when its head is written.
  Cell* at = out.data() + total;
  places_[size] = at;
  for (std::uint32_t i = size; i-- > 0; places_[i] = at) {
    if (cells[i].is_variable()) {
      const Flat instance(&instances_[slots_[index_of({Flat(cells + i), source.bank})].instance]);
      for (const Cell* from = instance.end(); from != instance.begin();) *--at = *--from;
    } else {
      --at;
      *at = {cells[i].head, static_cast<std::uint32_t>(places_[i + cells[i].size] - at)};
    }
  }
}

void Unifier::write(Banked source, const Cell* place, Banked replacement, Cells& out) {
  if (place == source.term.begin()) return write(replacement, out);
  if (place < source.term.begin() || place >= source.term.end()) return write(source, out);
  const std::size_t start = out.size();
  out.push_back(*source.term.begin());
  for (const Flat argument : source.term.arguments()) write({argument, source.bank}, place, replacement, out);
  out[start].size = static_cast<std::uint32_t>(out.size() - start);
}

}  // namespace valley::prover
