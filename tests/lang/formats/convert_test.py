"""What `valley convert` writes gives the same results in Valley, Maude and E, and what it cannot say is refused."""

import os
import random
import re
import shutil
import subprocess
import unittest

NUMBERS = """
data Nat = z | s(Nat)
data Seq = stop | more(Nat, Seq)
plus(z, n) -> n
plus(s(m), n) -> s(plus(m, n))
at_most(z, _) -> true
at_most(s(_), z) -> false
at_most(s(m), s(n)) -> at_most(m, n)
put(n, stop) -> more(n, stop)
put(n, more(m, r)) -> if at_most(n, m) then more(n, more(m, r)) else more(m, put(n, r))
second(r) -> n if more(_, more(n, _)) <- r
in'(z) -> z
"""
NUMBER_TERMS = ["plus(s(z), s(s(z)))", "put(s(z), more(z, more(s(s(z)), stop)))", "second(put(z, put(s(z), stop)))",
                "second(stop)", "at_most(s(z), z)", "plus(s(z), x)", "in'(z)"]

GROUP = """
sort G
op e :: G
op i :: G -> G
op (*) :: G, G -> G
e * x = x
i(x) * x = e
(x * y) * z = x * (y * z)
"""
INVOLUTION = "sort T\nop f :: T -> T\nf(f(x)) = x\n"
SUMS = "sort M\nop a, b, o :: M\nop (+) :: M, M -> M with assoc, comm\nx + o -> x\na + a -> o\n"
ORDER = "sort P\nop le :: P, P -> Bool\nle(x, x) = true\nle(x, z) = true if le(x, y), le(y, z)\n"

REC = """REC-SPEC Down
SORTS
  Nat Bool
CONS
  d0 : -> Nat
  s : Nat -> Nat
  true : -> Bool
OPNS
  down : Nat -> Nat
  ok : Nat -> Bool
VARS
  N : Nat
RULES
  down(s(N)) -> N if N ->/<- d0
  ok(N) -> true if down(N) -><- s(d0)
EVAL
  down(s(d0))
  ok(s(s(d0)))
END-SPEC
"""


def run(command: list[str], text: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=text, capture_output=True, text=True)


def valley(text: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    return run([os.environ["VALLEY"], *arguments], text)


class Converting(unittest.TestCase):
    def converted(self, text: str, form: str) -> str:
        finished = valley(text, "convert", "-", "--to", form)
        self.assertEqual(finished.returncode, 0, finished.stderr)
        return finished.stdout

    def values(self, text: str, terms: list[str]) -> list[str]:
        finished = valley(text, "-", *(word for term in terms for word in ["-e", term]))
        self.assertEqual(finished.returncode, 0, finished.stderr)
        return finished.stdout.splitlines()


class InValley(Converting):
    def test_each_format_gives_the_same_values(self) -> None:
        for form in ["vly", "trs", "ari"]:
            written = self.converted(NUMBERS, form)
            self.assertEqual(self.values(written, NUMBER_TERMS), self.values(NUMBERS, NUMBER_TERMS))

    def test_a_module_that_another_imports_hides_no_name(self) -> None:
        text = "import set\neval toList(fromList([2, 1, 2]))"
        self.assertEqual(valley(self.converted(text, "vly"), "-").stdout, "[1, 2]\n")

    def test_each_format_gives_the_same_verdicts(self) -> None:
        for form in ["vly", "trs", "ari", "tptp"]:
            written = self.converted(GROUP, form)
            for claim, verdict in [("i(i(x)) = x", "proved"), ("i(x) = x", "disproved")]:
                self.assertEqual(valley(written, "prove", "-", claim).stdout.split()[0], verdict, form)

    def test_what_cannot_be_said_is_named(self) -> None:
        first_order = ["trs", "ari", "tptp"]
        for text, forms, name in [("f(x) -> x + x", first_order, "the built-in `+`"),
                                  ("f -> 'c'", first_order, "characters"),
                                  ("f(g) -> g(true)", first_order, "a function as a value"),
                                  ("f(x) -> x otherwise", first_order, "`otherwise`"),
                                  ("f -> true ? false", first_order + ["maude"], "`?`"),
                                  ("eval between(1, 2)", ["maude"], "`?`"),
                                  ("eval foldr((?), 1, [2])", ["maude"], "`?`"),
                                  ("f(xs) -> x if _ ++ [x] = xs", ["maude"], "solving for")]:
            for form in forms:
                finished = valley(text, "convert", "-", "--to", form)
                self.assertEqual((finished.returncode, finished.stdout), (2, ""), text)
                self.assertRegex(finished.stderr, f"(?i)the {form} format cannot express .*{re.escape(name)}")

    def test_what_maude_would_do_otherwise_is_warned_of(self) -> None:
        for text, warning in [("from(n) -> n : from(n + 1)", "not lazy"),
                              ("solve x =? 1", "left out"), ("eval x == x", "left out"),
                              ("f(0) -> 1\nf(_) -> 2 otherwise\neval f(x)", "left out"),
                              (GROUP + "complete\neval i(e)", "left out")]:
            finished = valley(text, "convert", "-", "--to", "maude")
            self.assertIn(warning, finished.stderr)
            self.assertNotIn("reduce", finished.stdout)


@unittest.skipUnless(shutil.which("maude"), "Maude is not installed")
class InMaude(Converting):
    def reduced(self, text: str) -> list[str]:
        finished = run(["maude", "-no-banner", "-no-wrap", "-batch"], self.converted(text, "maude"))
        self.assertEqual(finished.stderr, "")
        return re.findall(r"^result \S+: (.*)", finished.stdout, re.M)

    def assert_same_results(self, text: str, terms: list[str]) -> None:
        """Maude must reduce each term to Valley's result, and leave that as it is written."""
        results = self.values(text, terms)
        both = text + "".join(f"\neval {term}" for term in terms + results)
        reduced = self.reduced(both)
        self.assertEqual(reduced[:len(terms)], reduced[len(terms):])
        written = re.findall(r"^reduce (.*) \.$", self.converted(both, "maude"), re.M)
        self.assertEqual(reduced[:len(terms)], written[len(terms):])

    def test_sorted_rules(self) -> None:
        self.assert_same_results(NUMBERS, NUMBER_TERMS)
        self.assertIn("op put : Nat Seq -> Seq", self.converted(NUMBERS, "maude"))

    def test_integers(self) -> None:
        signs = [f"(div({a}, {b}), mod({a}, {b}))" for a in [7, -7, 6, 0] for b in [2, -2, 0]]
        self.assert_same_results("", signs + ["foldl((*), 1, range(1, 30))", "abs(2 - 5)"])
        self.assert_same_results("", ["1 + x", "x * 0"])

    def test_comparisons(self) -> None:
        pairs = [("1", "2"), ("'b'", "'a'"), ('"ab"', '"ab"'), ("[1]", "[1, 2]"), ("some(1)", "none"), ("c", "b(9)"),
                 ("(1, head([]))", "(2, 3)"), ("(1, head([]))", "(1, 3)"), ("true", "false")]
        terms = [f"{a} {sign} {b}" for a, b in pairs for sign in ["==", "!=", "<", "<=", ">", ">="]]
        self.assert_same_results("data T = c | b(Int)", terms)

    def test_functions_as_values_and_otherwise(self) -> None:
        text = ("twice(f) -> \\x -> f(f(x))\nsame(x, x) -> true\nsame(_, _) -> false otherwise\n"
                "down(n) -> n > 0 && down(n - 1)\nswap(p) -> (b, a) if (a, b) = p")
        self.assert_same_results(text, ["twice(twice(\\n -> n * n))(2)", "map(some, zipWith((-), [5], [1, 2]))",
                                        "let k = 3, (q, r) = (1, 2) in filter(\\n -> n > k - q, [r, 3])",
                                        "(same(1, 1), same(1, 2), same(1, head([])))", "down(3)", "swap((1, 'a'))"])

    def test_what_a_condition_looks_at_is_evaluated_once(self) -> None:
        text = "next(n) -> 0 if n == 16\nnext(n) -> n + 1 if n != 16\n"
        self.assertNotRegex(self.converted(text, "maude"), "op next .*strat")
        self.assert_same_results(text, ["next(" * 60 + "0" + ")" * 60])

    def test_theories(self) -> None:
        self.assertEqual(self.reduced(SUMS + "eval a + b + o + a"), self.values(SUMS, ["a + b + o + a"]))

    def test_comparisons_modulo_theories(self) -> None:
        text = ("sort S\nop a :: S\nop (+) :: S, S -> S with assoc, comm\nop n :: Int -> S\n"
                "op both :: S, S -> S with comm\nop (*) :: S, S -> S with assoc, comm\nop g :: S -> S\nx * x -> x\n"
                "op h :: S, S -> S with comm\nh(a, x) -> x\n"
                "verdict(true) -> 1\nverdict(false) -> 0\nverdict(_) -> 2 otherwise\n")
        pick = random.Random(1)

        def term(depth: int) -> str:
            if depth == 0:
                return pick.choice(["a", "n(1)", "n(-2)"] * 5 + ["n(div(1, 0))"])
            shape = pick.choice(["({} + {})", "({} + {})", "({} * {})", "both({}, {})", "g({})", "h({}, {})"])
            return shape.format(term(pick.randrange(depth)), term(depth - 1))

        pairs = [(term(depth), term(depth)) for depth in [1, 2, 3] for _ in range(100)]
        pairs += [(f"{a} + ({b} + a)", f"(a + {b}) + {a}") for a, b in pairs[::10]]
        pairs += [(f"{a} + {b}", f"{b} + a") for a, b in pairs[::3]]
        program = text + "".join(f"eval verdict({a} {sign} {b})\n" for a, b in pairs for sign in ["==", "<"])
        results = valley(program, "-").stdout.splitlines()
        self.assertEqual(set(results), {"0", "1", "2"})
        self.assertEqual(self.reduced(program), results)

    def test_equations_are_not_run(self) -> None:
        self.assertEqual(self.reduced(GROUP + "eval e * e"), ["times(e, e)"])

    def test_rec(self) -> None:
        self.assertEqual(self.reduced(REC), ["down(S(d0))", "True"])


@unittest.skipUnless(shutil.which("eprover"), "E is not installed")
class InE(Converting):
    def test_the_verdicts_agree(self) -> None:
        for text, claim, holds in [(GROUP, "i(x * y) = i(y) * i(x)", True), (INVOLUTION, "f(x) = x", False),
                                   (SUMS, "a + x + a = x", True), (ORDER, "le(x, z) if le(x, y), y = z", True),
                                   ("sort P\nop p, q :: P -> Bool\np(x) = true if q(x)\n", "q(x) if p(x)", False)]:
            problem = f"{text}prove {claim}"
            self.assertEqual(valley(problem, "-").stdout.split()[0], "proved" if holds else "disproved")
            status = run(["eprover", "--auto", "-s", "--cpu-limit=60"], self.converted(problem, "tptp")).stdout
            self.assertIn("SZS status " + ("Theorem" if holds else "CounterSatisfiable"), status, claim)


if __name__ == "__main__":
    unittest.main()
