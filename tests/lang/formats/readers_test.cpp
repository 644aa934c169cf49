// The readers of TRS, ARI and TPTP, and the writers.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cstdlib>
#include <map>
#include <random>

#include "lang/formats/write.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/show.hpp"
#include "tests/lang/loading.hpp"

namespace valley {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using Cases = std::vector<std::pair<std::string, std::string>>;

Loaded read(const std::string& name, const std::string& text, const std::string& statement = "") {
  std::vector<Input> inputs{{name, text}};
  if (!statement.empty()) inputs.push_back({"-e", statement, true});
  return load(inputs);
}

/// Rules, equations, and then the clauses of a negated conjecture, a line each.
std::vector<std::string> lines_of(Loaded loaded) {
  const auto program = program_of(std::move(loaded));
  std::vector<std::string> lines;
  const Axioms axioms = axioms_of(*program);
  for (const Rule* rule : axioms.rules) lines.push_back(show_rule(*program, *rule));
  for (const Rule* equation : axioms.equations) lines.push_back(show_equation(*program, *equation));
  if (program->statements.empty() || !program->statements.back().negation) return lines;
  const Negation& negation = *program->statements.back().negation;
  for (const Rule& given : negation.hypotheses) lines.push_back("given " + show_equation(*program, given));
  for (const Denial& denial : negation.denials) {
    lines.emplace_back("never");
    for (const Condition& each : denial.conditions) lines.back() += ' ' + show_goal(*program, each, denial.variables);
  }
  return lines;
}

void expect_faults(const std::string& name, const Cases& cases) {
  for (const auto& [text, words] : cases) {
    const Loaded loaded = read(name, text);
    EXPECT_EQ(loaded.program, nullptr) << text;
    EXPECT_THAT(messages(loaded), HasSubstr(words)) << text;
  }
}

const std::string kTrs =
    "(CONDITIONTYPE JOIN) (VAR x y) (SIG (f 2) (a 0)) (THEORY (C f)) (RULES f(x, y) -> a | x == a)";
const std::string kAri = "; note\n(format CTRS join) (fun f 2) (fun |0| 0) (rule (f x y) |0| (= x |0|))";
const std::string kTptp = "/* a */ fof(a, axiom, ![X]: (p(X) => f(X) = 'b c'), file('x', [y])). cnf(1, axiom, ~p(a)).";

TEST(Trs, ReadsAnyLayoutAndNames) {
  EXPECT_THAT(lines_of(read("a.trs",
                            "(COMMENT 1) a :-( b)\n( RULES +(x,0())->x \\(x, .(y,x)) -> <=(x, y)\n"
                            "||(x, x) -> ==(x, -(x)))(VAR x)(VAR y)(STRATEGY FULL)(COMMENT ((\"))")),
              ElementsAre("+(x, 0) -> x", "\\(x, .(y, x)) -> <=(x, y)", "||(x, x) -> ==(x, -(x))"));
}

TEST(Trs, AnOrientedConditionIsAMatchJustWhereItsTargetIsAPattern) {
  Loaded loaded = read("a.trs", "(VAR x y z) (RULES f(x) -> y | x -> c(y, z), y -> z, x -> f(a), x -> c(y, y))");
  EXPECT_EQ(loaded.program->condition_type, ConditionType::Oriented);
  EXPECT_THAT(lines_of(std::move(loaded)), ElementsAre("f(x) -> y if c(y, z) <- x, y = z, x = f(a), x = c(y, y)"));
}

TEST(Trs, RecordsTheoriesAndEquations) {
  const auto program = program_of(read("a.trs", "(VAR x) (THEORY (A f) (C f g) (EQUATIONS h(x) == x)) (RULES)"));
  std::map<std::string, Theory> theories;
  for (std::uint32_t i = 0; i < program->signature.size(); ++i)
    theories[program->signature[SymbolId{i}].name] = program->signature[SymbolId{i}].theory;
  EXPECT_EQ(theories["f"], Theory::AssociativeCommutative);
  EXPECT_EQ(theories["g"], Theory::Commutative);
  EXPECT_EQ(theories["h"], Theory::Free);
  EXPECT_EQ(show_equation(*program, program->equations.at(0)), "h(x) = x");
}

TEST(Trs, AVariableOnTheLeftMakesAnEquationAndAWarning) {
  const Loaded loaded = read("a.trs", "(VAR x) (RULES x -> f(x)) (from somewhere (else))");
  EXPECT_THAT(messages(loaded), HasSubstr("1:16: warning: a variable is no left side"));
  EXPECT_THAT(messages(loaded), HasSubstr("the unknown section `from` is skipped"));
  EXPECT_EQ(loaded.program->equations.size(), 1U);
}

TEST(Trs, ExplainsEachFault) {
  expect_faults("a.trs", {{"", "no `(RULES ...)`"},
                          {"(RULES a -> b", "1:14: error: expected `)`, found the end"},
                          {"(RULES a = b)", "1:10: error: expected `->`, found `=`"},
                          {"(RULES f(a) -> f)", "1:16: error: `f` takes 1 argument, but is given 0"},
                          {"(VAR x) (RULES x(a) -> a)", "the variable `x` has arguments"},
                          {"(RULES a ->= b)", "relative rules"},
                          {"(RULES a -> b) (STRATEGY INNERMOST)", "the strategy `INNERMOST` is not supported"},
                          {"(COMMENT x) (REPLACEMENT-MAP (f 1)) (RULES)", "`REPLACEMENT-MAP` is not supported"},
                          {"(COMMENT x) (EQUATIONS a == b) (RULES)", "`EQUATIONS` is not supported"},
                          {"(VARS x) (RULES f(x) -> x)", "did you mean `VAR`"},
                          {"(var x) (RULES f(x) -> x)", "did you mean `VAR`"},
                          {"(RULES a -> b | a == b)", "does not say what `==` means"},
                          {"(RULES a -> b | a -> b, a -><- b)", "several types"},
                          {"(SIG (a 0)) (RULES a -> b)", "`b` is not declared"},
                          {"(SIG (a 99999999999)) (RULES)", "expected an arity"},
                          {"(SIG (a -> A) (b -> B)) (RULES a -> b)", "expected a term of sort `A`"},
                          {"(THEORY (ACU f)) (RULES)", "unknown theory `ACU`"},
                          {"(THEORY (AC f)) (RULES f(a) -> a)", "must take 2 arguments"}});
}

TEST(Ari, ReadsItsFourFormats) {
  EXPECT_THAT(lines_of(read("a.ari", kAri)), ElementsAre("f(x, y) -> 0 if x = 0"));
  EXPECT_THAT(lines_of(read("a.ari", "(format TRS) (rule (f a) x) (fun f 1) (fun a 0)")), ElementsAre("f(a) -> x"));
  const auto sorted = program_of(read("a.ari", "(format MSTRS) (sort A) (sort B) (fun f (-> A B)) (rule (f x) y)"));
  EXPECT_EQ(show_type(sorted->signature, sorted->rules()[0].variables[1].type), "B");
  const auto modulo = program_of(read("a.ari", "(format ETRS) (fun + 2 :theory AC) (rule (+ x x) x)"));
  EXPECT_EQ(modulo->signature[modulo->rules()[0].left.symbol()].theory, Theory::AssociativeCommutative);
}

TEST(Ari, ExplainsEachFault) {
  expect_faults("a.ari", {{"(fun f 1)", "starts with its format"},
                          {"(format LCTRS)", "the ARI format `LCTRS` is not supported"},
                          {"(format CTRS)", "expected `oriented`"},
                          {"(format TRS :number 2)", "the attribute `:number` is not supported"},
                          {"(format TRS) (fun f 2 :theory AC)", "the attribute `:theory` is not supported"},
                          {"(format TRS) (fun a 0) (rule a a :cost 0)", "the attribute `:cost`"},
                          {"(format TRS) (fun a 0) (rule a a (= a a))", "needs `(format CTRS"},
                          {"(format TRS) (fun a 0) (fun a 0)", "1:29: error: `a` is declared twice"},
                          {"(format TRS) (fun f 1) (rule f (f x))", "`f` takes 1 argument, but is given 0"},
                          {"(format TRS) (fun f 1) (rule (f (g x)) x)", "`g` is not declared"},
                          {"(format TRS) (fun f 1) (rule (f ()) x)", "expected a name"},
                          {"(format TRS) (fun f 1) (rule ((f x) x) x)", "expected a name"},
                          {"(format TRS) (rule x)", "two sides"},
                          {"(format TRS) ()", "expected `(fun name arity)`"},
                          {"(format MSTRS) (fun a A)", "unknown sort `A`"}});
}

TEST(Tptp, ReadsHornClauses) {
  EXPECT_THAT(lines_of(read("a.p",
                            "cnf(a, axiom, (f(X) != Y | ~ p(X, 'a') | g(Y) = 'it\\'s')).\n"
                            "cnf(b, negated_conjecture, q). cnf(c, negated_conjecture, ~q | ~ f(X) = X).")),
              ElementsAre("g(Y) = it's if f(X) = Y, p(X, a)", "given q = true", "never q f(X) =? X"));
  EXPECT_THAT(lines_of(read("a.p", kTptp)), ElementsAre("f(X) = 'b c' if p(X)", "never p(a)"));
}

TEST(Tptp, NegatesAndSkolemisesTheConjecture) {
  Loaded loaded = read("a.p", "fof(g, conjecture, ![X]: (p(X) => ?[Y]: ![Z]: f(Y, Z) = X)). fof(a, axiom, p(sk_X)).");
  const Negation& negation = *loaded.program->statements.at(0).negation;
  EXPECT_TRUE(negation.has_conjecture);
  EXPECT_EQ(negation.denials.at(0).name, "g");
  EXPECT_THAT(lines_of(std::move(loaded)),
              ElementsAre("p(sk_X) = true", "given p(sk_X_2) = true", "never f(Y, sk_Z(Y)) =? sk_X_2"));
}

TEST(Tptp, AnInnerQuantifierHidesAnOuterOne) {
  EXPECT_THAT(lines_of(read("a.p", "fof(a, axiom, ![X]: ((?[X]: p(X)) => q(X))).")),
              ElementsAre("q(X) = true if p(X_1)"));
}

TEST(Tptp, IncludesFromBesideTheFileAndFromTheLibrary) {
  const Folder folder;
  folder.write("near.ax", "cnf(a, axiom, a). cnf(b, axiom, b).");
  const Input far = folder.write("library/Axioms/far.ax", "cnf(c, axiom, c).");
  const Input problem = folder.write("a.p", "include('near.ax', [b]). include('Axioms/far.ax').");
  unsetenv("TPTP");
  EXPECT_THAT(messages(read(problem.name, problem.bytes)), HasSubstr("`TPTP`, which is not set"));
  setenv("TPTP", std::filesystem::path(far.name).parent_path().parent_path().c_str(), 1);
  EXPECT_THAT(lines_of(read(problem.name, problem.bytes)), ElementsAre("b = true", "c = true"));
  EXPECT_THAT(messages(read(problem.name, "include('near.ax', [z]).")), HasSubstr("has no formula `z`"));
  const Input loop = folder.write("loop.p", "include('loop.p').");
  EXPECT_THAT(messages(read(loop.name, loop.bytes)), HasSubstr("includes itself"));
}

TEST(Tptp, ExplainsEachFault) {
  expect_faults("a.p", {{"% nothing", "no formula"},
                        {"cnf(a, axiom, p | q).", "1:15: error: this is not a Horn formula"},
                        {"fof(a, conjecture, p => (q => r) => s).", "`=>` after `=>` needs parentheses"},
                        {"cnf(a, axiom, p & q).", "`&` cannot stand here"},
                        {"fof(a, axiom, ![X]: p(X) & q(X)).", "1:30: error: no quantifier binds `X`"},
                        {"cnf(a, axiom, X).", "the variable `X` can only be a term"},
                        {"cnf(a, axiom, f(1) = a).", "the number `1` is not supported"},
                        {"cnf(a, axiom, \"x\" = a).", "the distinct object"},
                        {"cnf(a, axiom, $less(a, b)).", "the defined symbol `$less`"},
                        {"cnf(a, axiom, p(p(a))).", "both as a predicate and as a function"},
                        {"cnf(a, axiom, f(a) = f).", "takes 1 argument"},
                        {"cnf(a, fi_domain, p).", "the role `fi_domain`"},
                        {"tff(a, type, p: $o).", "the TPTP language `tff` is not supported"},
                        {"cnf(a, axiom, p)", "expected `.`"},
                        {"cnf(a, axiom, p). /* open", "a comment that `*/` ends"},
                        {"fof(a, axiom, " + repeated("(p <=> ", 60) + "p" + repeated(")", 61) + ".", "too far"}});
}

/// A formula over p0, p1 and p2, and its truth table with a bit for each of the eight cases.
std::pair<std::string, unsigned> random_formula(std::mt19937& random, int depth) {
  const auto pick = random() % (depth == 0 ? 5 : 14);
  if (pick < 3) return {fmt::format("p{}", pick), std::array{0xAAU, 0xCCU, 0xF0U}.at(pick)};
  if (pick < 5) return {pick == 3 ? "$true" : "$false", pick == 3 ? 0xFFU : 0U};
  const auto [left, a] = random_formula(random, depth - 1);
  if (pick == 5) return {"~ " + left, ~a & 0xFFU};
  const auto [right, b] = random_formula(random, depth - 1);
  const std::array signs{"&", "|", "=>", "<=", "<=>", "<~>", "~|", "~&"};
  const std::array tables{a & b, a | b, ~a | b, a | ~b, ~(a ^ b), a ^ b, ~(a | b), ~(a & b)};
  return {fmt::format("({} {} {})", left, signs.at(pick - 6), right), tables.at(pick - 6) & 0xFFU};
}

TEST(Tptp, ClausesHaveTheTruthTableOfTheirFormula) {
  std::mt19937 random(1);
  int horn = 0;
  for (int round = 0; round < 1000; ++round) {
    const auto [formula, table] = random_formula(random, 3);
    const Loaded loaded = read("a.p", "fof(a, conjecture, " + formula + ").");
    if (!loaded.program) {
      ASSERT_THAT(messages(loaded), HasSubstr("not a Horn formula"));
      continue;
    }
    ++horn;
    const auto truth = [&](Term atom) {
      return std::array{0xAAU, 0xCCU, 0xF0U}.at(loaded.program->signature[atom.symbol()].name[1] - '0');
    };
    unsigned all = 0xFF;
    const auto add = [&](unsigned clause, const std::vector<Condition>& conditions) {
      for (const Condition& condition : conditions) clause |= ~truth(condition.left);
      all &= clause;
    };
    for (const Rule& given : loaded.program->statements[0].negation->hypotheses)
      add(truth(given.left), given.conditions);
    for (const Denial& denial : loaded.program->statements[0].negation->denials) add(0, denial.conditions);
    ASSERT_EQ(all, ~table & 0xFFU) << formula;
  }
  EXPECT_GT(horn, 500);
}

TEST(ForeignStatement, IsValleysWithPrefixTerms) {
  const auto program = program_of(read("a.trs", kTrs, "prove f(u,a)=u if u = a with order lpo(f, a), timeout 2"));
  const Statement& claim = program->statements.at(0);
  EXPECT_EQ(claim.kind, Statement::Kind::Prove);
  EXPECT_EQ(show(*program, claim.left, claim.variables), "f(u, a)");
  EXPECT_EQ(claim.conditions.size(), 1U);
  EXPECT_EQ(show_options(claim.options), "timeout 2, order lpo(f, a)");
  EXPECT_EQ(program_of(read("a.ari", kAri, "f(u, 0) =? |0|"))->statements.at(0).kind, Statement::Kind::Solve);
  for (const auto& [text, words] : Cases{{"g(a)", "`g` is not declared"},
                                         {"a = a", "needs `prove`"},
                                         {"prove a", "expected an equation"},
                                         {"complete a", "takes no term"},
                                         {"eval", "takes one term"},
                                         {"a with speed 3", "unknown option"},
                                         {"f(a, a) -> a", "expected the end of the statement"}})
    EXPECT_THAT(messages(read("a.trs", kTrs, text)), HasSubstr(words));
}

TEST(ForeignStatement, AClaimKeepsTheNegativeAxioms) {
  EXPECT_THAT(lines_of(read("a.p", kTptp, "prove f(X) = a if p(X)")),
              ElementsAre("f(X) = 'b c' if p(X)", "given p(sk_X) = true", "never p(a)", "never f(sk_X) =? a"));
}

TEST(Trs, ATheoryMustFitTheSorts) {
  expect_faults("a.trs", {{"(SIG (f A B -> A)) (THEORY (C f)) (RULES)", "the sorts of `f` do not allow the theory `C`"},
                          {"(SIG (f A A -> B)) (THEORY (AC f)) (RULES)", "do not allow the theory `AC`"}});
}

TEST(Readers, NameAControlCharacter) {
  for (const char* name : {"a.trs", "a.ari", "a.p", "a.smt2", "a.rec"}) {
    expect_faults(name, {{"\x1B[1m(", "a terminal's colour code"}});
  }
}

TEST(Tptp, AFormulaCanHaveManyClausesWithVariablesOfTheirOwn) {
  const auto program = program_of(read("a.p", "fof(a, axiom, " + repeated("![X]: p(X) & ", 100'000) + "q)."));
  EXPECT_EQ(program->equations.size(), 100'001U);
}

TEST(Readers, ADamagedFileEitherLoadsOrSaysWhyNot) {
  std::mt19937 random(2);
  for (const auto& [name, text] : Cases{{"a.trs", kTrs}, {"a.ari", kAri}, {"a.p", kTptp}}) {
    for (int round = 0; round < 500; ++round) {
      std::string damaged = text;
      damaged.replace(random() % text.size(), random() % 6, text.substr(random() % text.size(), random() % 6));
      const Loaded loaded = read(name, damaged);
      ASSERT_NE(loaded.program == nullptr, !has_errors(loaded.diagnostics)) << damaged;
    }
  }
}

// The writers

const std::map<std::string, Format> kFormats{
    {"a.vly", Format::Valley}, {"a.trs", Format::Trs}, {"a.ari", Format::Ari}, {"a.p", Format::Tptp}};

Written convert(const Loaded& loaded, Format format) {
  if (!loaded.program) throw std::runtime_error(messages(loaded));
  return write(*loaded.program, loaded.sources, format);
}

std::string complaints(const Written& written) {
  std::string text;
  for (const Diagnostic& diagnostic : written.diagnostics)
    text += fmt::format("{} {}\n", diagnostic.message, fmt::join(diagnostic.notes, " "));
  return text;
}

/// The rules and equations with numbers for names, which no renaming changes. Directions are left out.
std::string shape_of(const Program& program) {
  std::map<SymbolId, std::size_t> numbers;
  std::string text;
  for (auto axioms = axioms_of(program); const auto& rules : {axioms.rules, axioms.equations}) {
    for (const Rule* rule : rules) {
      for (std::vector<Term> pending = terms_of(*rule); !pending.empty();) {
        const Term term = pending.back();
        pending.pop_back();
        pending.insert(pending.end(), term.arguments().begin(), term.arguments().end());
        text += term.is_variable() ? fmt::format("x{} ", term.variable())
                                   : fmt::format("{} ", numbers.emplace(term.symbol(), numbers.size()).first->second);
      }
      text += '\n';
    }
  }
  return text;
}

/// A system in ARI, whose names are words or signs of the other formats.
std::string random_system(std::mt19937& random) {
  std::vector<std::string> names{"0",    "1",   "007",  "s", "+", "-",  "*",    ":",   "->",   "=",    "==",  "?",
                                 "if",   "op",  "eval", "x", "X", "x'", "_",    "_1",  "true", "none", "map", "VAR",
                                 "rule", "a,b", "[]",   "é", "#", "%",  "$a",   "a.b", "`",    "\"",   "\\",  "plus",
                                 "Term", "<-",  "::",   "⊕", "'", "n0", "with", "→",   "1st",  "!=",   "--",  "."};
  std::ranges::shuffle(names, random);
  std::vector<std::size_t> arities{0};
  while (arities.size() < 8) arities.push_back(random() % 4);
  std::string text = "(format CTRS join)\n";
  for (std::size_t i = 0; i < arities.size(); ++i) text += fmt::format("(fun |{}| {})\n", names[i], arities[i]);
  std::vector<std::string> bound;
  const std::function<std::string(int, bool)> term = [&](int depth, bool binds) {
    if (depth < 2 && random() % 3 == 0 && (binds || !bound.empty()))
      return binds ? bound.emplace_back('|' + names[8 + random() % 4] + '|') : bound[random() % bound.size()];
    const std::size_t symbol = depth == 0 ? 0 : random() % arities.size();
    std::string call = '|' + names[symbol] + '|';
    for (std::size_t i = 0; i < arities[symbol]; ++i) call += ' ' + term(depth - 1, binds);
    return arities[symbol] == 0 ? call : '(' + call + ')';
  };
  for (auto rules = 1 + random() % 4; rules > 0; --rules) {
    bound.clear();
    text += "(rule " + term(2, true);
    text += ' ' + term(2, false);
    if (random() % 3 == 0) text += fmt::format(" (= {} {})", term(1, false), term(1, false));
    text += ")\n";
  }
  return text;
}

TEST(Writers, RandomSystemsKeepTheirShapeInEveryFormat) {
  std::mt19937 random(3);
  for (int round = 0; round < 300; ++round) {
    const std::string text = random_system(random);
    const Loaded original = read("a.ari", text);
    for (const auto& [name, format] : kFormats) {
      const Written written = convert(original, format);
      ASSERT_NE(written.text, "") << text << complaints(written);
      const Loaded again = read(name, written.text);
      ASSERT_NE(again.program, nullptr) << text << messages(again);
      ASSERT_EQ(shape_of(*again.program), shape_of(*original.program)) << text << written.text;
    }
  }
}

TEST(Writers, ValleyKeepsDeclarationsLiftedTermsAndStatements) {
  const std::string text = R"(import nat
data Tree(a) = leaf | node(Tree(a), a, (a, Int -> a))
sort G
op (<+>) :: G, G -> G
infixr 4 <+>
op map :: Nat -> (Nat -> Nat)

map(n) -> \m -> if m == 0 then n else let (a, _) = (m, n) in a + 2
x <+> y = y <+> x

eval prelude.map(map(1), [2]) with timeout none
solve x + 1 =? 3, x != 0 with limit all, search depth
prove x <+> y = x if x = y with strategy unit, order lpo((<+>))
)";
  EXPECT_EQ(convert(read("a.vly", text), Format::Valley).text, text);
}

TEST(Writers, ValleyTakesInWhatWasImported) {
  const Folder folder;
  folder.write("other.vly", "f(x) -> [x]\ng(x) -> f(x)");
  const Input main = folder.write("a.vly", "import \"other.vly\"\nf(x) -> g(other.f(x))");
  EXPECT_THAT(lines_of(read("a.vly", convert(read(main.name, main.bytes), Format::Valley).text)),
              ElementsAre("f_1(x) -> [x]", "g(x) -> f_1(x)", "f(x) -> g(f_1(x))"));
}

TEST(Writers, TheRulesOfThePreludeComeAlongAsFarAsTheyAreUsed) {
  const Written written = convert(read("a.vly", "f(x) -> y if y : _ <- x ++ x"), Format::Trs);
  EXPECT_THAT(written.text, HasSubstr("(CONDITIONTYPE ORIENTED)"));
  EXPECT_THAT(written.text, HasSubstr("  f(x) -> y | ++(x, x) == cons(y, v)\n"));
  EXPECT_THAT(written.text, HasSubstr("  ++(nil, "));
  EXPECT_THAT(written.text, Not(HasSubstr("map")));
}

TEST(Writers, TptpKeepsPredicatesAndTheClaim) {
  const Written written =
      convert(read("a.vly", "sort T\nop p :: T -> Bool\nop f :: T -> T\nf(x) = x if p(x)\nprove p(f(y)) if p(y)"),
              Format::Tptp);
  EXPECT_THAT(written.diagnostics, IsEmpty());
  EXPECT_EQ(written.text,
            "cnf(axiom_1, axiom, f(X) = X | ~p(X)).\nfof(goal, conjecture, ![Y]: ((p(Y)) => p(f(Y)))).\n");
  EXPECT_EQ(lines_of(read("a.p", convert(read("a.p", kTptp), Format::Tptp).text)), lines_of(read("a.p", kTptp)));
}

TEST(Writers, TheoriesSurvive) {
  EXPECT_THAT(convert(read("a.trs", "(THEORY (AC f)) (RULES)"), Format::Ari).text, HasSubstr("(fun f 2 :theory AC)"));
  EXPECT_THAT(convert(read("a.trs", kTrs), Format::Trs).text, HasSubstr("(THEORY (C f))"));
  EXPECT_THAT(convert(read("a.trs", kTrs), Format::Tptp).text, HasSubstr("f(X, Y) = f(Y, X)"));
}

TEST(Writers, RefuseWhatWouldChangeItsMeaning) {
  for (const auto& [text, words] :
       Cases{{"f(x) -> x + 1", "the built-in `+`"},
             {"f(x) -> 'c'", "the built-in characters"},
             {"f(g) -> g(true)", "a function as a value"},
             {"f(true) -> true\nf(x) -> x otherwise", "`otherwise`"},
             {"sort A, B\nop a :: A\nop b :: B\nx = a", "one sort, where this equation would say more"}}) {
    for (const Format format : {Format::Trs, Format::Ari, Format::Tptp}) {
      const Written written = convert(read("a.vly", text), format);
      EXPECT_EQ(written.text, "");
      EXPECT_THAT(complaints(written), HasSubstr(words));
    }
  }
  EXPECT_THAT(complaints(convert(read("a.trs", kTrs), Format::Ari)), HasSubstr("conditions together with theories"));
  EXPECT_THAT(complaints(convert(read("a.trs", "(THEORY (A f)) (RULES f(a, a) -> a)"), Format::Valley)),
              HasSubstr("cannot make `f` associative"));
  EXPECT_THAT(convert(read("a.trs", "(THEORY (AC f) (C g)) (RULES f(a, a) -> g(a, a))"), Format::Valley).text,
              testing::AllOf(HasSubstr("with assoc, comm\n"), HasSubstr("with comm\n")));
}

TEST(Writers, TermsCanBeVeryDeep) {
  Loaded loaded = read("a.trs", "(RULES " + repeated("f(", 100'000) + "a" + repeated(")", 100'000) + " -> a)");
  for (const std::string name : {"a.ari", "a.p", "a.trs"}) loaded = read(name, convert(loaded, kFormats.at(name)).text);
  EXPECT_EQ(loaded.program->equations.at(0).left.size(), 100'001U);
}

}  // namespace
}  // namespace valley
