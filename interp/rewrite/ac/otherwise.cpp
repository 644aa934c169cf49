#include "interp/rewrite/ac/otherwise.hpp"

#include <algorithm>

#include "interp/rewrite/ac/quote.hpp"
#include "interp/rewrite/join.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/unify_modulo.hpp"

namespace valley::ac {
namespace {

constexpr std::uint64_t kLargestCall = 2000;
constexpr std::uint32_t kPollsPerCall = 50;
constexpr std::size_t kMostUnifiers = 256;

/// Its functions throw LimitReached when the call is too large or too hard.
class Outline {
 public:
  explicit Outline(Run& run)
      : run_(run),
        rules_(run.library.rules()),
        terms_(&rules_.program().terms),
        modulo_(rules_.theories(), terms_, limited_to(kPollsPerCall)),
        unused_(run.unknowns) {}

  bool has_sums() const { return has_sums_; }

  /// Each reduct of each instance of the node is an instance of this, if it is a normal form.
  Term of(const Ref& ref) {
    Node* node = past_forwarding(ref.get());
    if (!node->is_evaluated()) return terms_.variable(unused_++);
    if (!node->is(Node::Kind::Application) && !node->is(Node::Kind::Sum)) return quote_atom(terms_, node);
    const Term term = below_root(node);
    const bool is_builtin = run_.library[node->symbol()].builtin != Builtin::None;
    return node->is_flexible && (is_builtin || may_apply(term, true)) ? terms_.variable(unused_++) : term;
  }

  Term below_root(Node* node) {
    if (!node->is(Node::Kind::Sum)) return call(node->symbol(), node->arguments());
    has_sums_ = true;
    spend(node->bag().size());
    std::vector<Term> summands;
    node->bag().each([&](const Entry& entry) { summands.insert(summands.end(), entry.count, of(Ref(entry.element))); });
    return modulo_.apply(node->symbol(), summands);
  }

  Term call(SymbolId symbol, std::span<const Ref> arguments) {
    check_depth();
    spend(arguments.size());
    std::vector<Term> parts;
    for (const Ref& argument : arguments) parts.push_back(of(argument));
    return modulo_.apply(symbol, parts);
  }

  bool may_apply(Term call, bool with_otherwise) {
    return std::ranges::any_of(rules_.program().rules_of(call.symbol()), [&](std::uint32_t index) {
      const Rule& written = rules_.program().rules()[index];
      if (written.otherwise && !with_otherwise) return false;
      const Rule rule = canonical_rule(modulo_, written, unused_);
      const auto extension = static_cast<std::uint32_t>(unused_ + rule.variables.size());
      return may_apply(rule, call, extension) ||
             (needs_extension(modulo_, written) &&
              may_apply(extended_rule(modulo_, rule, extension), call, extension + 1));
    });
  }

 private:
  void spend(std::uint64_t size) {
    run_.tick();
    if ((size_ += size) > kLargestCall) throw LimitReached(Limit::Steps);
  }

  bool may_apply(const Rule& rule, Term call, std::uint32_t unused) {
    std::vector<TermPair> equations{{rule.left, call}};
    for (const auto& [kind, pattern, subject] : rule.conditions) {
      if (kind == Condition::Kind::Match && subject.is_variable()) equations.emplace_back(pattern, subject);
    }
    Unifiers unifiers(modulo_, equations, unused);
    for (std::size_t count = 0; const std::optional<ModuloUnifier> unifier = unifiers.next(); ++count) {
      if (rule.conditions.empty() || count == kMostUnifiers) return true;
      if (!joiner_) joiner_.emplace(rules_, terms_);
      if (!joiner_->refutes(instances(modulo_, rule.conditions, unifier->substitution))) return true;
    }
    return false;
  }

  Run& run_;
  Rulebook& rules_;
  TermStore terms_;
  Modulo modulo_;
  std::optional<Joiner> joiner_;
  std::uint32_t unused_;
  std::uint64_t size_ = 0;
  bool has_sums_ = false;
};

}  // namespace

bool is_left_to_otherwise(Run& run, const Definition& callee, const Ref* arguments) {
  try {
    Outline outline(run);
    const Term call =
        callee.is_ac ? outline.below_root(arguments[0].get()) : outline.call(callee.symbol, {arguments, callee.arity});
    return outline.has_sums() && !outline.may_apply(call, false);
  } catch (const LimitReached&) {
    run.reserve(0);
    return false;
  }
}

}  // namespace valley::ac
