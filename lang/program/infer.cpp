#include "lang/program/infer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "lang/program/check_types.hpp"
#include "lang/program/lone_variables.hpp"

namespace valley {
namespace {

bool has_head(const Clause& clause) {
  return (clause.is_rule() || clause.is_equation()) && clause.left->kind == Expression::Kind::Call;
}

class Inference {
 public:
  Inference(SymbolId numeral_type, Types& types, Context& context)
      : numeral_type_(numeral_type), types_(types), context_(context) {}

  void run(std::span<Clause> clauses) {
    std::vector<Clause*> others;
    for (Clause& clause : clauses) {
      const bool defines = has_head(clause) && !context_.program.signature[clause.left->symbol].result;
      if (clause.otherwise && has_head(clause)) with_otherwise_.insert(clause.left->symbol);
      (defines ? functions_[clause.left->symbol].clauses : others).push_back(&clause);
    }
    for (const Clause& clause : clauses) {
      for (const SymbolId symbol : clause.untyped) {
        if (functions_[symbol].number == 0) visit(symbol);
      }
    }
    for (Clause* clause : others) infer_group({}, {clause});
  }

 private:
  struct Function {
    std::vector<Clause*> clauses;
    /// In the order of the search, from 1.
    std::size_t number = 0;
  };

  /// Tarjan's search for strongly connected components. Gives the least number that `symbol` reaches among the
  /// functions not yet inferred.
  std::size_t visit(SymbolId symbol) {
    check_depth();
    Function& function = functions_[symbol];
    std::size_t least = function.number = ++visited_;
    const std::size_t height = waiting_.size();
    waiting_.push_back(symbol);
    for (const Clause* clause : function.clauses) {
      for (const SymbolId callee : clause->untyped) {
        if (context_.program.signature[callee].result) continue;
        least = std::min(least, functions_[callee].number == 0 ? visit(callee) : functions_[callee].number);
      }
    }
    if (least == function.number) {
      infer_functions(std::span(waiting_).subspan(height));
      waiting_.resize(height);
    }
    return least;
  }

  void infer_functions(std::span<const SymbolId> symbols) {
    Profiles group;
    std::vector<Clause*> clauses;
    for (const SymbolId id : symbols) {
      for (std::uint32_t i = 0; i <= context_.program.signature[id].arity; ++i) group[id].push_back(types_.fresh());
      clauses.insert(clauses.end(), functions_[id].clauses.begin(), functions_[id].clauses.end());
    }
    // In the order of the text, so that of two rules that disagree the later is blamed.
    std::ranges::sort(clauses);
    infer_group(group, clauses);
    for (const SymbolId id : symbols) {
      Freezer freezer(types_, context_.program.terms, numeral_type_);
      Symbol& symbol = context_.program.signature[id];
      for (std::uint32_t i = 0; i < symbol.arity; ++i) symbol.parameters.push_back(freezer.freeze(group[id][i]));
      symbol.result = freezer.freeze(group[id].back());
    }
  }

  void infer_group(const Profiles& group, const std::vector<Clause*>& clauses) {
    std::vector<std::vector<Expression*>> numerals(clauses.size());
    for (std::size_t i = 0; i < clauses.size(); ++i) {
      context_.report.attempt(clauses[i]->item->span,
                              [&] { numerals[i] = check_types(*clauses[i], group, numeral_type_, types_, context_); });
    }
    settle_types(numerals);
    for (std::size_t i = 0; i < clauses.size(); ++i) {
      const Clause& clause = *clauses[i];
      context_.report.attempt(clause.item->span, [&] {
        for (Expression* numeral : numerals[i]) give_term(*numeral);
      });
      const bool has_fallback = has_head(clause) && !clause.otherwise && with_otherwise_.contains(clause.left->symbol);
      warn_of_lone_variables(clause, has_fallback, types_, context_);
    }
  }

  /// Of the numerals of each clause, where their places have left them open.
  void settle_types(const std::vector<std::vector<Expression*>>& numerals) {
    for (const auto& of_clause : numerals) {
      for (const Expression* numeral : of_clause) {
        if (!context_.numerals.has(numeral_type_, *numeral->numeral)) default_to(builtin::kInt, *numeral);
      }
    }
    for (const auto& of_clause : numerals) {
      for (const Expression* numeral : of_clause) default_to(numeral_type_, *numeral);
    }
  }

  void default_to(SymbolId type, const Expression& numeral) {
    if (!types_.is_numeric(numeral.type)) return;
    Instance none;
    types_.match(context_.program.terms.apply(type), numeral.type, none);
  }

  void give_term(Expression& numeral) {
    const SymbolId type = types_.symbol_of(numeral.type).value_or(builtin::kInt);
    if (!context_.numerals.has(type, *numeral.numeral)) {
      fail(numeral.span,
           fmt::format("the type {} has no numeral {}", quote(context_.program.signature[type].name),
                       quote(context_.sources.text(numeral.span))),
           advice_on_numerals(type, numeral));
    }
    numeral.term = context_.numerals.term(type, *numeral.numeral, numeral.span);
  }

  Notes advice_on_numerals(SymbolId type, const Expression& numeral) const {
    const Signature& signature = context_.program.signature;
    for (std::uint32_t i = 0; i < signature.size() && !numeral.numeral->negative; ++i) {
      const Symbol& symbol = signature[SymbolId{i}];
      if (symbol.name == "fromInt" && symbol.result && symbol.result.is_application() &&
          symbol.result.symbol() == type) {
        return {fmt::format("write {}", quote(fmt::format("fromInt({})", numeral.numeral->digits)))};
      }
    }
    return {"a type has the numerals that it declares, or all from 0 up if it has just `0` and a successor"};
  }

  SymbolId numeral_type_;
  Types& types_;
  Context& context_;
  std::unordered_map<SymbolId, Function> functions_;
  std::unordered_set<SymbolId> with_otherwise_;
  std::vector<SymbolId> waiting_;
  std::size_t visited_ = 0;
};

}  // namespace

void infer(std::span<Clause> clauses, SymbolId numeral_type, Types& types, Context& context) {
  Inference(numeral_type, types, context).run(clauses);
}

}  // namespace valley
