// The reader of TIP.
#include <gmock/gmock.h>

#include <set>

#include "lang/formats/load.hpp"
#include "lang/formats/write.hpp"
#include "lang/program/show.hpp"
#include "lang/term/subterms.hpp"
#include "tests/lang/loading.hpp"

namespace valley::tip {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const std::string kTypes = R"(
(declare-datatype Nat ((Z) (S (pred Nat))))
(declare-datatype list (par (a) ((nil) (cons (head a) (tail (list a))))))
)";

Loaded read_tip(const std::string& text, const std::string& statement = "") {
  std::vector<Input> inputs{{"a.smt2", kTypes + text}};
  if (!statement.empty()) inputs.push_back({"-e", statement, true});
  return load(inputs);
}

std::vector<std::string> rules_in(const std::string& text) {
  const auto program = program_of(read_tip(text));
  std::vector<std::string> lines;
  for (const Rule& rule : program->rules()) lines.push_back(show_rule(*program, rule));
  return lines;
}

std::string claim_in(const std::string& text, const std::string& statement = "") {
  const auto program = program_of(read_tip(text, statement));
  const Statement& claim = program->statements.back();
  return show_equation(*program, {claim.left, claim.right, claim.conditions, false, claim.variables});
}

TEST(Tip, MatchesOnArgumentsBecomePatterns) {
  EXPECT_THAT(rules_in(R"((define-fun-rec |max'| ((x Nat) (y Nat)) Nat
                            (match x ((Z y) ((S m) (match y (((S n) (S (|max'| m n))) (_ x))))))))"),
              ElementsAre("max'(Z, y) -> y", "max'(S(m), S(n)) -> S(max'(m, n))", "max'(S(m), Z) -> S(m)"));
}

TEST(Tip, TheFirstBranchThatFitsCounts) {
  EXPECT_THAT(rules_in("(define-fun f ((x Nat)) Nat (match x ((Z x) (Z (S x)) (other other) ((S n) n))))"),
              ElementsAre("f(Z) -> Z", "f(S(x)) -> S(x)"));
}

TEST(Tip, LiftsBranchesAndSharedLets) {
  EXPECT_THAT(rules_in("(define-fun f ((x Int) (y Int)) Int (ite (< x 0) (- 1) (let ((d (* y y)) (x y)) (+ d d x))))"),
              ElementsAre("f'let(d, y) -> +(+(d, d), y)", "f'if(true, y) -> -1", "f'if(false, y) -> f'let(*(y, y), y)",
                          "f(x, y) -> f'if(<(x, 0), y)"));
}

TEST(Tip, ReadsLambdasMutualRecursionAndSelectors) {
  EXPECT_THAT(rules_in(R"((define-funs-rec ((odd ((x Nat)) Bool) (even ((x Nat)) Bool))
                            ((even (pred x)) ((_ is Z) x)))
                          (define-fun k (par (a) (((x a)) (=> Int a))) (lambda ((i Int)) x)))"),
              ElementsAre("pred(S(x1)) -> x1", "odd(x) -> even(pred(x))", "is-Z(Z) -> true", "is-Z(S(x1)) -> false",
                          "even(x) -> is-Z(x)", "k'lambda(x, i) -> x", "k(x) -> k'lambda(x)"));
}

TEST(Tip, DividesAsSmtLibDoes) {
  EXPECT_THAT(rules_in("(define-fun f ((x Int)) Int (+ (div x 2) (div 7 x)))"),
              ElementsAre("div'(m, n) -> div(m, n) if <(n, 0) = false",
                          "div'(m, n) -> -(0, div(m, -(0, n))) if <(n, 0)", "f(x) -> +(div(x, 2), div'(7, x))"));
}

TEST(Tip, TakesAClaimApart) {
  EXPECT_EQ(claim_in("(prove (par (a) (forall ((x a) (xs (list a))) (=> (and (= xs (as nil (list a))) (not (= x x))) "
                     "(= (cons x xs) (_ nil a))))))"),
            "cons(x, xs) = nil if xs = nil, ==(x, x) = false");
  EXPECT_EQ(claim_in("(prove :source a.b (not (exists ((x Int)) (and (< x 0) (> x 0)))))"),
            ">(x, 0) = false if <(x, 0)");
  EXPECT_EQ(claim_in("(prove (forall ((x Int)) (=> (exists ((x Int)) (< x 0)) (< x 1))))"),
            "<(x, 1) = true if <(x'1, 0)");
}

TEST(Tip, WarnsOfAQuantifierThatItCannotUse) {
  const Loaded loaded = read_tip("(prove (forall ((x Int)) (exists ((y Int)) (< x y))))");
  ASSERT_NE(loaded.program, nullptr);
  EXPECT_THAT(messages(loaded), HasSubstr("4:27: warning: Valley cannot reason with `exists` in this place"));
}

const std::string kEnds = R"(
(define-fun-rec last (par (a) (((xs (list a))) a)) (ite ((_ is nil) (tail xs)) (head xs) (last (tail xs))))
(define-fun short (par (a) (((xs (list a))) Bool)) ((_ is nil) (tail xs)))
(define-fun alike (par (a) (((xs (list a))) Bool)) (forall ((x a) (y a)) (= x y)))
(define-fun empty (par (a) (((xs (list a))) Bool)) (match xs ((nil true) (_ false))))
)";

/// The symbols that the rules for the two sides of the claim have in common.
std::set<std::string> shared_by_sides(const std::string& claim) {
  const auto program = program_of(read_tip(kEnds + claim));
  const auto reached = [&](Term side) {
    std::set<SymbolId> symbols;
    for (std::vector<SymbolId> pending = heads_in(side); !pending.empty();) {
      const SymbolId next = pending.back();
      pending.pop_back();
      if (program->is_free(next) || !symbols.insert(next).second) continue;
      for (const std::uint32_t rule : program->rules_of(next)) {
        std::ranges::copy(heads_in(program->rules()[rule].right), std::back_inserter(pending));
      }
    }
    return symbols;
  };
  const std::set<SymbolId> left = reached(program->statements[0].left);
  std::set<std::string> names;
  for (const SymbolId id : reached(program->statements[0].right)) {
    if (left.contains(id)) names.insert(program->signature[id].name);
  }
  return names;
}

TEST(Tip, KeepsApartWhatMayDifferFromSortToSort) {
  EXPECT_THAT(shared_by_sides("(prove (= (short (_ nil Int)) (short (_ nil Bool))))"), ElementsAre("is-nil"));
  EXPECT_THAT(shared_by_sides("(prove (par (a b) (= (short (_ nil a)) (short (_ nil b)))))"), ElementsAre("is-nil"));
  EXPECT_THAT(shared_by_sides("(prove (= (alike (_ nil Int)) (alike (_ nil Bool))))"), ElementsAre());
  EXPECT_THAT(shared_by_sides("(define-fun p () Bool (empty (last (_ nil (list (list Int))))))"
                              "(prove (= p (empty (last (_ nil (list Int))))))"),
              ElementsAre("empty", "is-nil"));
  EXPECT_THAT(shared_by_sides("(prove (= (short (_ nil Int)) (empty (tail (_ nil Int)))))"), ElementsAre("tail"));
}

TEST(Tip, ACopyDoesNotSeeLaterNames) {
  EXPECT_THAT(rules_in("(define-fun f (par (a) (((xs (list a))) Bool)) (distinct xs (tail xs)))"
                       "(define-fun distinct () Int 0) (prove (f (_ nil Int)))"),
              testing::Contains("f(xs) -> !=(xs, tail(xs))").Times(2));
}

TEST(Tip, RefusesCopiesWithoutEnd) {
  EXPECT_THAT(
      messages(read_tip("(define-fun-rec f (par (a) (((xs (list a))) Bool)) (f (cons (tail xs) (_ nil (list a)))))"
                        "(prove (f (_ nil Int)))")),
      HasSubstr("is used at too many sorts"));
}

TEST(Tip, RefusesAListThatStandsForTooDeepATerm) {
  EXPECT_THAT(messages(read_tip("(prove (= 0 (+ " + repeated("0 ", 1'000'001) + ")))")),
              HasSubstr("the limit is 1000000 arguments"));
}

TEST(Tip, InfersTheSortsOfAStatement) {
  EXPECT_EQ(claim_in("", "prove cons(x, nil) = cons(-2, ys)"), "cons(x, nil) = cons(-2, ys)");
  EXPECT_THAT(messages(read_tip("", "cons(1, cons(Z, nil))")), HasSubstr("of sort `Int`, but this has sort `Nat`"));
}

TEST(Tip, ConvertsFunctionValuesToValley) {
  const Loaded loaded = read_tip("(define-fun twice ((f (=> Nat Nat))) (=> Nat Nat) (lambda ((x Nat)) (@ f (@ f x))))");
  EXPECT_THAT(write(*loaded.program, loaded.sources, Format::Valley).text, HasSubstr("twice(f) -> \\x -> f(f(x))"));
}

TEST(Tip, RefusesByName) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"(check-sat)", "4:2: error: the command `check-sat` is not supported"},
           {"(declare-const x Real)", "the sort `Real` is not supported"},
           {"(declare-const x (_ BitVec 8))", "the sort `BitVec` is not supported"},
           {"(prove (= 1.5 1.5))", "the literal `1.5` is not supported"},
           {"(prove (= \"a b\" 1))", "the literal `\"a b\"` is not supported"},
           {"(prove (= (/ 1 2) 0))", "`/` is not supported"},
           {"(prove (= (cons Z 1) Z))", "`cons` cannot take a term of sort `Int` here"},
           {"(prove (= Z 0))", "expected a term of sort `Nat`, but this has sort `Int`"},
           {"(prove (= nil nil))", "nothing tells the sort of `nil`"},
           {"(prove (= (S Z Z) Z))", "`S` takes 1 argument, but is given 2"},
           {"(prove (= (const Z) Z))", "did you mean `cons`?"},
           {"(define-fun f ((x Nat)) Nat (match x ((Z x))))", "this `match` has no case for `S`"},
           {"(define-fun f ((x Nat)) Nat (match x ((nil x))))", "`nil` is no constructor of `Nat`"},
           {"(define-fun f ((x Int)) Int (match x ((_ x))))", "`match` needs a datatype"},
           {"(define-fun head () Int 1)", "`head` is declared twice"},
           {"(declare-const x (list Int Int))", "the sort `list` takes 1 argument, but is given 2"},
           {"(define-fun c (par (a) (() Bool)) true)", "a type parameter that the sort of `c` does not use"},
           {"(declare-const c (par (a) a))", "a type parameter of `c`, which has no definition"},
           {"(declare-fun f (par (a) ((a) Bool)))", "a type parameter of `f`, which has no definition"},
           {"(prove (par (a) (exists ((x a)) (= x x))))", "`exists` is not supported where"},
           {"(prove |true", "expected a closing `|`"}}) {
    const Loaded loaded = read_tip(text);
    EXPECT_EQ(loaded.program, nullptr) << text;
    EXPECT_THAT(messages(loaded), HasSubstr(message));
  }
}

TEST(Tip, SurvivesTheLossOfAnyPart) {
  const std::string text = R"((declare-datatypes ((T 0)) (((L) (N (l T))))) (declare-sort U 0) (declare-fun u (Int) U)
    (define-funs-rec ((par (a) (g ((x a) (t T)) a))) ((match t ((L x) ((N s) (let ((y (g x s))) (ite (= y y) y x)))))))
    (prove (forall ((f (=> Int Int))) (=> (distinct (abs 1) (mod 2 3)) (= (@ (lambda ((i Int)) i) 1) (g 1 (as L T)))))))";
  ASSERT_NE(read_tip(text).program, nullptr) << messages(read_tip(text));
  for (std::size_t start = 1; start < text.size(); ++start) {
    if (text[start] == ' ' || text[start] == ')' || (text[start - 1] != ' ' && text[start - 1] != '(')) continue;
    std::size_t end = start;
    for (int depth = 0; depth > 0 || (text[end] != ' ' && text[end] != ')' && end < text.size()); ++end) {
      depth += text[end] == '(' ? 1 : text[end] == ')' ? -1 : 0;
    }
    for (const char* instead : {"", "()", "x"}) {
      const Loaded loaded = read_tip(text.substr(0, start) + instead + text.substr(end));
      EXPECT_EQ(loaded.program == nullptr, has_errors(loaded.diagnostics));
    }
  }
}

TEST(Tip, ReadsDeepTerms) {
  constexpr std::size_t kDepth = 50'000;
  EXPECT_NE(read_tip("(prove (= Z " + repeated("(S ", kDepth) + "Z" + repeated(")", kDepth + 2)).program, nullptr);
}

}  // namespace
}  // namespace valley::tip
