"""Writes a specification for a peer. Names become numbers, since each language reserves some of its own."""

from itertools import groupby

from specification import Rule, Specification, Term


class Names:
    def __init__(self, specification: Specification) -> None:
        names = [*specification.sorts, *specification.operations, *specification.variables]
        self.numbers = {name: number for number, name in enumerate(names)}
        self.specification = specification

    def sort(self, name: str) -> str:
        return f"S{self.numbers[name]}"

    def symbol(self, name: str) -> str:
        if name in self.specification.variables:
            return f"v{self.numbers[name]}"
        return f"{'C' if self.specification.operations[name].is_constructor else 'f'}{self.numbers[name]}"

    def originals(self) -> dict[str, str]:
        return {self.symbol(name): name for name in self.specification.operations}


def to_maude(specification: Specification) -> str:
    names = Names(specification)

    def term(part: Term) -> str:
        return names.symbol(part.head) + (f"({', '.join(map(term, part.arguments))})" if part.arguments else "")

    lines = ["fmod SPECIFICATION is", f"sorts {' '.join(map(names.sort, specification.sorts))} ."]
    for name, operation in specification.operations.items():
        parameters = " ".join(map(names.sort, operation.parameters))
        lines.append(f"op {names.symbol(name)} : {parameters} -> {names.sort(operation.result)} .")
    lines += [f"var {names.symbol(name)} : {names.sort(sort)} ." for name, sort in specification.variables.items()]
    for rule in specification.rules:
        tests = [f"{term(each.left)} {'=' if each.is_equal else '=/='} {term(each.right)}" for each in rule.conditions]
        equation = f"{term(rule.left)} = {term(rule.right)}"
        lines.append(f"ceq {equation} if " + " /\\ ".join(tests) + " ." if tests else f"eq {equation} .")
    return "\n".join([*lines, "endfm", *(f"red {term(each)} ." for each in specification.terms), "quit", ""])


def haskell_term(names: Names, term: Term) -> str:
    return f"({' '.join([names.symbol(term.head), *(haskell_term(names, each) for each in term.arguments)])})"


def haskell_clause(names: Names, rule: Rule) -> tuple[str, str]:
    """Its left side, and the rest. A repeated variable becomes a guard."""
    seen: list[str] = []
    guards = []

    def pattern(term: Term) -> str:
        name = names.symbol(term.head)
        if term.head not in names.specification.variables:
            return f"({' '.join([name, *map(pattern, term.arguments)])})"
        primed = name + "'" * seen.count(name)
        if name in seen:
            guards.append(f"{name} == {primed}")
        seen.append(name)
        return primed

    left = " ".join([names.symbol(rule.left.head), *map(pattern, rule.left.arguments)])
    for each in rule.conditions:
        relation = "==" if each.is_equal else "/="
        guards.append(f"{haskell_term(names, each.left)} {relation} {haskell_term(names, each.right)}")
    return left, f"| {', '.join(guards or ['True'])} = {haskell_term(names, rule.right)}"


def haskell_type(names: Names, sort: str) -> list[str]:
    """Its declaration, and the function that writes its values."""
    alternatives, writers = [], []
    for name, operation in names.specification.operations.items():
        if not operation.is_constructor or operation.result != sort:
            continue
        parts = [f"write{names.sort(each)} x{place}" for place, each in enumerate(operation.parameters)]
        arguments = " <> char7 '(' <> " + " <> char7 ',' <> ".join(parts) + " <> char7 ')'" if parts else ""
        fields = " ".join(f"x{place}" for place in range(len(parts)))
        quoted = name.replace('"', '\\"')
        alternatives.append(" ".join([names.symbol(name), *map(names.sort, operation.parameters)]))
        writers.append(f'write{names.sort(sort)} ({names.symbol(name)} {fields}) = string7 "{quoted}"{arguments}')
    return [f"data {names.sort(sort)} = {' | '.join(alternatives)} deriving Eq", *writers]


def to_haskell(specification: Specification) -> str:
    """It compiles only if the rules are constructor-based."""
    names = Names(specification)
    lines = ["module Main (main) where", "import Data.ByteString.Builder", "import System.IO (stdout)"]
    for sort in specification.sorts:
        lines += haskell_type(names, sort)
    for name, operation in specification.operations.items():
        if not operation.is_constructor:
            types = " -> ".join(map(names.sort, [*operation.parameters, operation.result]))
            clauses = [haskell_clause(names, rule) for rule in specification.rules if rule.left.head == name]
            lines.append(f"{names.symbol(name)} :: {types}")
            # A constant can have only one clause, but that with many guards.
            for left, group in groupby(clauses or [(names.symbol(name), "= undefined")], lambda clause: clause[0]):
                lines.append(" ".join([left, *(rest for _, rest in group)]))
    results = [f"write{names.sort(specification.sort_of(each))} {haskell_term(names, each)} <> char7 '\\n'"
               for each in specification.terms]
    return "\n".join([*lines, "main :: IO ()", f"main = mapM_ (hPutBuilder stdout) [{', '.join(results)}]", ""])
