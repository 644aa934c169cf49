// What a user is told about a faulty file.
#include <gmock/gmock.h>

#include <random>

#include "tests/lang/loading.hpp"

namespace valley {
namespace {

using testing::HasSubstr;

struct Fault {
  const char* text;
  /// `line:column`.
  std::string place;
  std::vector<std::string> says;
};

void expect_one(const char* severity, const std::vector<Fault>& faults) {
  for (const Fault& fault : faults) {
    const Loaded loaded = load_text(fault.text);
    const std::string text = messages(loaded);
    SCOPED_TRACE(fault.text);
    EXPECT_EQ(loaded.diagnostics.size(), 1U) << text;
    EXPECT_EQ(loaded.program == nullptr, severity == std::string("error"));
    EXPECT_THAT(text, HasSubstr("test.vly:" + fault.place + ": " + severity + ": "));
    for (const std::string& words : fault.says) EXPECT_THAT(text, HasSubstr(words));
  }
}

TEST(Errors, OfSyntax) {
  expect_one("error",
             {
                 {"f(x) -> x + * 2", "1:13", {"expected a term, found `*`"}},
                 {"f(x -> 1\ng(y) -> f(y)", "1:5", {"expected `)`", "the `(` at line 1, column 2 is not closed"}},
                 {"eval [1, (2]", "1:12", {"expected `)`, found `]`"}},
                 {"eval [1, 2\neval 3", "1:11", {"expected `]` after `2`"}},
                 {"eval 1)", "1:7", {"closes nothing"}},
                 {"eval [1 2]", "1:9", {"a comma or an operator"}},
                 {"eval \"abc", "1:6", {"no closing `\"`"}},
                 {"eval \"a\\qb\"", "1:8", {"unknown escape"}},
                 {"eval '\\u{d800}'", "1:7", {"unknown escape"}},
                 {"eval 'ab'", "1:6", {"double quotes"}},
                 {"eval “a”", "1:6", {"straight quotes"}},
                 {"eval 1 \x01", "1:8", {"U+0001"}},
                 {"\x1B[32meval 1", "1:1", {"colour code"}},
                 {"eval 1 < 2 < 3", "1:12", {"needs parentheses"}},
                 {"eval if true then 1", "1:20", {"expected `else`"}},
                 {"f(x) -> 1\nif x > 0", "2:9", {"indent this line"}},
                 {"f(x) -> 1\n  g(x) -> 2", "2:3", {"continues the item above"}},
                 {"data T = a\n| b", "2:1", {"indent this line"}},
                 {"import list\n  f -> 1", "2:3", {"continues the item above"}},
                 {"f(in) -> 1", "1:3", {"reserved word"}},
                 {"infixl 10 +", "1:8", {"from 0 to 9"}},
             });
}

TEST(Errors, OfHabitsFromOtherLanguages) {
  expect_one("error", {
                          {"f x y -> x", "1:3", {"`f(x, y)`"}},
                          {"f :: Int -> Int", "1:3", {"`op f ::"}},
                          {"-- a comment", "1:1", {"starts with `#`"}},
                          {"p(x) :- q(x)", "1:6", {"`head -> true if"}},
                          {"1 + 1", "1:6", {"put `eval` before it"}},
                          {"evl 1", "1:5", {"did you mean `eval`?"}},
                          {"eval(1)", "1:8", {"needs a space"}},
                          {"eval !true", "1:6", {"`not(a)`"}},
                          {"eval 1;", "1:7", {"needs no `;`"}},
                          {"eval 4 / 2", "1:8", {"`div(a, b)`"}},
                          {"eval 4 `div` 2", "1:8", {"`div(a, b)`"}},
                          {"eval 1 /= 2", "1:8", {"`!=`"}},
                          {"eval map((+ 1), [])", "1:11", {"`\\x -> x + 1`"}},
                          {"eval \\x y -> x", "1:9", {"commas separate"}},
                          {"eval if 1 = 2 then 1 else 2", "1:11", {"`==`"}},
                          {"eval let f(x) = x in 1", "1:10", {"`let f = \\x ->"}},
                          {"eval map(abs)", "1:6", {"takes 2 arguments, but is given 1", "lambda"}},
                          {"op f :: Int -> Int -> Int\nf(x, y) -> x", "2:1", {"`op f :: A, B -> C`"}},
                      });
}

TEST(Errors, OfCommentsFromOtherLanguages) {
  for (const char* text : {"--- a", "--a b", "// a b", "/* a */", "{- a -}", "(* a *)", "*** a", "% a", "; a"})
    expect_one("error", {{text, "1:1", {"a comment starts with `#`"}}});
  for (const char* text : {"eval 1 -- a b", "eval 1 // a b", "eval 1 % a b", "eval 1 /* a */", "eval 1 {- a -}"})
    expect_one("error", {{text, "1:8", {"a comment starts with `#`"}}});
}

TEST(Errors, OfRulesFromOtherLanguages) {
  expect_one("error", {
                          {"p(X) :- q(X), r(X).", "1:6", {"unexpected `:-`"}},
                          {"?- p(X).", "1:1", {"`solve goal"}},
                          {"f(x) -> x.", "1:10", {"no full stop"}},
                          {"f(x) => x", "1:6", {"unexpected `=>`", "`left -> right`"}},
                          {"f(x)\n  | x > 0 = 1\n  | otherwise = 2", "2:3", {"conditions follow the right side"}},
                          {"f(x) | x > 0 -> 1", "1:6", {"conditions follow the right side"}},
                          {"f(x) if x > 0 -> 1", "1:6", {"conditions follow the right side"}},
                          {"f(x) -> 1 when x > 0", "1:11", {"conditions follow the right side"}},
                          {"f(x) -> 1 if otherwise", "1:14", {"ends in `otherwise`"}},
                          {"f(x) -> 1 [owise]", "1:11", {"ends in `otherwise`"}},
                          {"f(x) -> y\n  where y = x", "2:3", {"`let x = e in"}},
                          {"f(x) -> match x with", "1:9", {"no `case`"}},
                          {"f (x : xs) y -> x", "1:12", {"one pair of parentheses"}},
                          {"f(some x) -> x", "1:8", {"`some(x)`"}},
                          {"f(x :: xs) -> x", "1:5", {"`x : xs`"}},
                          {"f([x | xs]) -> x", "1:6", {"write `x : xs`"}},
                          {"fun f x = x", "1:1", {"no word before it"}},
                          {"let x = 5", "1:10", {"with no `let`"}},
                          {"eval my-func(1)", "1:9", {"no part of a name"}},
                      });
}

TEST(Errors, OfTermsFromOtherLanguages) {
  expect_one("error", {
                          {"eval [x | x <- xs]", "1:13", {"comprehensions"}},
                          {"eval [x for x in xs]", "1:9", {"comprehensions"}},
                          {"eval [1..]", "1:10", {"without end"}},
                          {"eval [1; 2]", "1:8", {"commas separate the items"}},
                          {"eval [1, 2,]", "1:11", {"no comma follows"}},
                          {"eval xs[0]", "1:8", {"`nth(0, xs)`"}},
                          {"eval map(lambda x: x, [])", "1:10", {"`\\x, y ->"}},
                          {"eval map(x -> x, [])", "1:12", {"`\\x, y ->"}},
                          {"eval a and b", "1:8", {"`a && b`"}},
                          {"eval 5 mod 2", "1:8", {"`mod(a, b)`"}},
                          {"eval 1 if a else 2", "1:8", {"`if c then a else b`"}},
                          {"eval let x = 1; y = 2 in x", "1:15", {"commas separate the bindings"}},
                          {"eval a > 0 ? 1 : 0", "1:14", {"`if c then a else b`"}},
                          {"f([x, ...xs]) -> x", "1:7", {"`x : xs`"}},
                          {"eval \\x . x", "1:12", {"`\\x, y ->"}},
                          {"f(x) -> x = 1", "1:11", {"`==`"}},
                          {"eval 0xff", "1:7", {"decimal digits"}},
                          {"eval 1.5", "1:7", {"no floating point"}},
                          {"eval not . not", "1:10", {"compose"}},
                          {"eval xs.length()", "1:16", {"no methods"}},
                          {"eval 1 =/= 2", "1:8", {"`!=`"}},
                          {"eval \"a\" + \"b\"", "1:6", {"`++` joins"}},
                          {"prove forall x. x = x", "1:7", {"no `forall`"}},
                          {"prove x =? x", "1:9", {"written with `=`"}},
                          {"check termination", "1:7", {"`check with only"}},
                          {"solve x =? 1 limit 2", "1:14", {"options follow `with`"}},
                          {"solve x =? 1 with limit 2 timeout 3", "1:19", {"`with limit 2, timeout 5`"}},
                      });
}

TEST(Errors, OfDeclarationsFromOtherLanguages) {
  expect_one("error", {
                          {"data Tree a = Leaf", "1:11", {"`data Tree(a) ="}},
                          {"data T = a deriving Eq", "1:12", {"no `deriving`"}},
                          {"data T = a, b", "1:11", {"`|` separates"}},
                          {"data P = p { x :: Int }", "1:12", {"fields have no names"}},
                          {"type Name = [Char]", "1:1", {"no type synonyms"}},
                          {"class Eq a where", "1:1", {"no classes"}},
                          {"op f : Int -> Int", "1:6", {"`op f :: Int, Int"}},
                          {"op f :: Eq a => a -> a", "1:12", {"no classes"}},
                          {"op f :: (Int, Int) -> Int\nf(x, y) -> x", "2:1", {"one tuple"}},
                          {"sort N\nop f :: N, N -> N [comm]", "2:19", {"attributes follow `with`"}},
                          {"sort A B", "1:8", {"`sort A, B`"}},
                          {"import Data.List", "1:12", {"`import list, map`"}},
                          {"from list import sort", "1:1", {"`import list, map`"}},
                      });
}

TEST(Errors, DoNotTakeAFilesOwnNamesForHabits) {
  expect_one("error", {
                          {"a --> b c -> a", "1:9", {"`b(c)`"}},
                          {"a :- b c -> a", "1:8", {"`b(c)`"}},
                          {"a | b c -> a", "1:7", {"`b(c)`"}},
                          {"a % b -> a\nf(x) -> x % 2 + abs x", "2:21", {"`abs(x)`"}},
                          {"a -- b -> a\nf(x) -> x -- (x", "2:16", {"is not closed"}},
                          {"eq x y -> x == y", "1:4", {"`eq(x, y)`"}},
                          {"date x -> x", "1:6", {"`date(x)`"}},
                          {"f(i, is) -> zip(i is)", "1:19", {"a comma or an operator"}},
                          {"f(function, x) -> function x", "1:28", {"`function(x)`"}},
                          {"eval abs steps", "1:10", {"`abs(steps)`"}},
                          {"f(n) -> n-gee(n)", "1:11", {"define it by a rule"}},
                          {"top -> 9\neval top-gee(1)", "2:10", {"define it by a rule"}},
                          {"f(cnt) -> count + 1", "1:11", {"this rule binds `cnt`"}},
                      });
  EXPECT_THAT(messages(load_text("data C = r\nf(r) -> 'a' + 1")), testing::Not(HasSubstr("constant")));
}

TEST(Errors, OfOneSlipComeOnce) {
  expect_one("error", {
                          {"import ring\neval 2 * x + 3 * y + 4", "2:6", {"`fromInt(2)`"}},
                          {"f(x) | x > 0 -> 1\neval f(1)", "1:6", {"conditions follow"}},
                          {"f(x) -> let go = \\n -> go(n) in go(x)", "1:24", {"not recursive"}},
                          {"eval let go = \\n -> go(n) in go(1)", "1:21", {"not recursive"}},
                          {"f -> let xs = 1 : xs in xs", "1:19", {"not recursive"}},
                          {"f(x) -> let g(y) = y + 1 in g(x)", "1:13", {"`let f = \\x ->"}},
                      });
  EXPECT_EQ(load_text("import ring\nf(0) -> 2 * 3\nf(1) -> 4 * 5").diagnostics.size(), 2U);
}

TEST(Errors, OfABinaryFileAreOne) {
  std::mt19937 random(1);
  std::string bytes =
      "\x7F"
      "ELF";
  for (int i = 0; i < 20'000; ++i) bytes += static_cast<char>(random());
  const Folder folder;
  const Input binary = folder.write("binary.vly", bytes);
  const Input importer = folder.write("main.vly", "import \"binary.vly\"\neval lost(1)");
  const std::vector<std::vector<Input>> loads{{binary}, {importer}, {binary, {"<-e 1>", "eval lost(1)"}}};
  for (const std::vector<Input>& inputs : loads) {
    const Loaded loaded = load_valley(inputs);
    EXPECT_EQ(loaded.diagnostics.size(), 1U);
    EXPECT_THAT(messages(loaded), HasSubstr("is this a text file?"));
  }
  EXPECT_EQ(messages(load_text("# \x01\x02\neval \"\x01\x02\"")), "");
}

TEST(Errors, NameTheImportThatIsMissing) {
  expect_one("error", {
                          {"eval sort([])", "1:6", {"it comes with `import list`\n"}},
                          {"eval push(1, s)", "1:6", {"it comes with `import stack`\n"}},
                          {"eval singleton(1)", "1:6", {"`import map` or `import set`"}},
                          {"f -> primes", "1:6", {"`import stream`"}},
                          {"data T = t(Queue(Int))", "1:12", {"`import queue`"}},
                          {"eval Map.empty", "1:9", {"needs `import map`"}},
                          {"import \"list\"", "1:8", {"`import list`"}},
                          {"import List", "1:8", {"did you mean `list`?"}},
                      });
  EXPECT_THAT(messages(load_text("eval rotateLeft(1)")), testing::Not(HasSubstr("import")));
}

TEST(Errors, OfNames) {
  expect_one("error", {
                          {"second(x : xs) -> ys", "1:19", {"`ys`", "binds `x`, `xs`"}},
                          {"data T = node(T)\nf(nod(a)) -> 1", "2:3", {"did you mean `node`?"}},
                          {"f(total) -> totl", "1:13", {"did you mean `total`?"}},
                          {"eval lenght([])", "1:6", {"unknown function `lenght`", "did you mean `length`?"}},
                          {"f(_) -> _", "1:9", {"`_` has no value"}},
                          {"f(x) -> 1\nf(x, y) -> 2", "2:1", {"takes 1 argument, but is given 2", "test.vly:1:1"}},
                          {"f(x) -> 1\nf -> 2", "2:1", {"is given none"}},
                          {"f(x)(y) -> 1", "1:1", {"one pair of parentheses"}},
                          {"f(g, g(x)) -> 1", "1:6", {"cannot apply a variable"}},
                          {"f(\\x -> x) -> 1", "1:3", {"cannot hold"}},
                          {"_ -> 1", "1:1", {"cannot be a variable"}},
                          {"1 -> 2", "1:1", {"cannot be rewritten"}},
                          {"\"\" -> \"a\"", "1:1", {"cannot be rewritten"}},
                          {"eval \\x, x -> x", "1:10", {"bound twice"}},
                          {"data T = a | a", "1:14", {"declared twice", "test.vly:1:10"}},
                          {"data T = t(a)", "1:12", {"unknown type `a`", "parameter"}},
                          {"data T = t(List)", "1:12", {"takes 1 argument"}},
                          {"private f", "1:9", {"does not define `f`"}},
                          {"import nt", "1:8", {"`nat`", "`import \"nt.vly\"`"}},
                          {"import \"missing.vly\"\neval lost(1)", "1:8", {"cannot read `missing.vly`"}},
                          {"import nat\nnat.double(x) -> x", "2:1", {"another module"}},
                          {"eval 1 with limt 2", "1:13", {"did you mean `limit`?"}},
                          {"eval 1 with timeout soon", "1:13", {"seconds", "`soon`"}},
                          {"sort G\nop (+) :: G, G -> G with assoc\nx + y = y + x", "2:26", {"needs `comm`"}},
                          {"sort G\nop (+) :: G, G -> G with assoc comm", "2:32", {"`with assoc, comm`"}},
                          {"sort G\nop f :: G -> G with comm", "2:21", {"two arguments of one type"}},
                          {"sort G\nop f :: G, G -> Int with assoc, comm", "2:26", {"type of its arguments"}},
                      });
}

TEST(Errors, OfTypes) {
  expect_one("error",
             {
                 {"f(0) -> 1\nf(1) -> true", "2:9", {"expected `Int`, but `true` has type `Bool`", "what `f` gives"}},
                 {"import ring\neval 2 * x", "2:6", {"write `fromInt(2)`"}},
                 {"import nat\neval length([]) + 1", "2:6", {"`prelude.+`"}},
                 {"data V = z\nz + y -> z\nf([]) -> 0\nf(_ : xs) -> z + xs", "4:14", {"`prelude.+`"}},
                 {"data T = a\nf(a) -> a + 1", "2:9", {"`a` is a constant here"}},
                 {"f([x : xs]) -> x\neval f([1])", "2:9", {"argument 1 of `f`", "`List(List(a))`"}},
                 {"eval not(1)", "1:10", {"expected `Bool`", "a number", "argument 1 of `not`"}},
                 {"eval 1 + 'a'", "1:10", {"`Char`", "right operand of `+`"}},
                 {"eval ['a', \"b\"]", "1:12", {"`List(Char)`", "all items"}},
                 {"eval if true then 'a' else []", "1:28", {"both branches"}},
                 {"f(x) -> x if x + 1", "1:14", {"truth value"}},
                 {"assert 'a' = true", "1:14", {"both sides"}},
                 {"data Bool = true | false\nassert true", "2:8", {"expected `prelude.Bool`"}},
                 {"assert 1", "1:8", {"truth value"}},
                 {"f(x) -> x(x)", "1:11", {"part of itself"}},
                 {"eval (\\f -> (f(1), f(true)))(abs)", "1:22", {"`Bool`"}},
                 {"f(y) -> let g = \\x -> y in (g(1) + 1, not(g(1)))", "1:43", {"expected `Bool`"}},
                 {"any -> x if x = x\neval let v = any in (v + 1, not(v))", "2:33", {"expected `Bool`"}},
                 {"op f :: a -> a\nf(x) -> x + 1", "2:9", {"every type"}},
                 {"0 : xs -> xs", "1:1", {"every type"}},
                 {"solve 1 + 1 =? sum", "1:16", {"rename the variable"}},
                 {"data N = 0 | s(N)\neval s(-1)", "2:8", {"no numeral `-1`"}},
                 {"data N = 0 | s(N)\nten -> 10\neval ten + 1", "3:6", {"a numeral is a `N`"}},
                 {"data N = 0 | s(N)\nf(99999999999) -> 0", "2:3", {"too large"}},
             });
}

TEST(Warnings, OfWhatLoadsButMeansSomethingElse) {
  expect_one("warning",
             {
                 {"eval primes", "1:6", {"`import stream`"}},
                 {"total -> 1\neval totl", "2:6", {"did you mean `total`?"}},
                 {"f(nil) -> 0\nf(_ : _) -> 1", "1:3", {"did you mean `[]`?"}},
                 {"f(Nothing) -> 1", "1:3", {"did you mean `none`?"}},
                 {"data C = red | green\neval red == gren", "2:13", {"did you mean `green`?"}},
                 {"data C = red | green\nf(red) -> 1 if red != grene", "2:23", {"did you mean `green`?"}},
                 {"f(x) -> 1 if y > 0", "1:14", {"nothing gives `y` a value, so this"}},
                 {"f(x) -> x if y > x", "1:14", {"so on numbers this test"}},
                 {"data D = sat | sun\nf(sat) -> 1\nf(sunn) -> 1\nf(_) -> 0 otherwise", "3:3", {"did you mean `sun`?"}},
                 {"my-length(x) -> 1", "1:3", {"`my-length`"}},
                 {"empty?(x) -> 1", "1:6", {"defines the operator `?`"}},
                 {"f(True) -> 1", "1:3", {"did you mean `true`?"}},
                 {"n -> 5\nf(n) -> 1", "2:3", {"not a variable", "test.vly:1:1"}},
                 {"f(n + 1) -> n", "1:5", {"never matches a number"}},
                 {"eval let xs = 1 : xs in xs", "1:19", {"not recursive"}},
                 {"op e :: G", "1:9", {"`data` or `sort`"}},
                 {"x = 5", "1:1", {"`x -> ...`"}},
                 {"eval 1 -- one", "1:8", {"starts with `#`"}},
                 {"op f :: Itn -> Int", "1:9", {"did you mean `Int`?"}},
             });
}

TEST(Warnings, SpareVariablesThatAreMeant) {
  for (const char* text :
       {"f(x) -> 1 if y > 0, y + 1 = x", "f(x, y) -> 1 if x > 0", "solve y > 0",
        "data C = red | green\nsolve greed + 1 =? 2, green1 != red", "op (-) :: a, a -> a\nxs-ys -> xs",
        "fold(_, nil, []) -> nil", "data C = pass\nsolve passes == pass",
        "data C = red | blue\nf(red) -> 1\nf(blur) -> 0 otherwise"}) {
    EXPECT_EQ(messages(load_text(text)), "");
  }
}

TEST(Errors, OfEveryKindComeInOneRunInTheOrderOfTheText) {
  const Loaded loaded = load_text("a -> not(1)\nb -> (\nc -> missing(1)\ndata T = t(U)\nd(t(x)) -> b\n");
  std::vector<std::uint32_t> lines;
  for (const Diagnostic& diagnostic : loaded.diagnostics) lines.push_back(loaded.sources.locate(diagnostic.span).line);
  EXPECT_THAT(lines, testing::ElementsAre(1, 2, 3, 4)) << messages(loaded);
}

TEST(Errors, StopBeforeTheyFloodTheScreen) {
  const Loaded loaded = load_text(repeated("eval missing(1)\n", 1000));
  EXPECT_EQ(loaded.diagnostics.size(), 25U);
  EXPECT_THAT(messages(loaded), HasSubstr("stopped after 25 errors"));
}

TEST(Errors, AboutAHugeTypeStayShort) {
  const Loaded loaded =
      load_text("d(x) -> (x, x)\neval let v = " + repeated("d(", 80) + "1" + repeated(")", 80) + " in not(v)");
  EXPECT_EQ(loaded.program, nullptr);
  EXPECT_LT(messages(loaded).size(), 1000U);
}

TEST(Errors, AMangledFileEitherLoadsOrSaysWhyNot) {
  const std::string sound =
      "import nat\ninfixr 5 +++\ndata T(a) = l | n(T(a), a)\nsort G\nop e :: G\nop (·) :: G, G -> G\nprivate e\n"
      "x · e = x\nf(n(t, x), [_]) -> let (a, b) = (x, 'c') in \\y -> if y then a else x if l <- t\n"
      "xs +++ \"a\" -> xs otherwise\nsolve nat.double(k) =? 2000, -1 < z with limit 2, memory \"1M\"\n";
  ASSERT_EQ(messages(load_text(sound)), "");
  std::mt19937 random(2);
  for (int round = 0; round < 500; ++round) {
    std::string text = sound;
    const std::string piece = sound.substr(random() % sound.size(), random() % 6);
    const std::size_t place = random() % text.size();
    text.replace(place, random() % 4, piece);
    const Loaded loaded = load_text(text);
    ASSERT_EQ(loaded.program == nullptr, messages(loaded).find(": error: ") != std::string::npos) << text;
  }
}

}  // namespace
}  // namespace valley
