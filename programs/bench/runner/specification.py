"""Reads a specification of the Rewrite Engines Competition, which Valley has already found well formed."""

import re
from dataclasses import dataclass, field
from pathlib import Path

SECTIONS = ("SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL", "END-SPEC")
TOKEN = re.compile(r"""->/<-|-><-|->|<>|and-if|END-SPEC|[(),;:=]|[\w'"]+""")


@dataclass(frozen=True)
class Term:
    head: str
    arguments: tuple["Term", ...] = ()


@dataclass(frozen=True)
class Condition:
    left: Term
    right: Term
    is_equal: bool


@dataclass(frozen=True)
class Rule:
    left: Term
    right: Term
    conditions: tuple[Condition, ...]


@dataclass(frozen=True)
class Operation:
    parameters: tuple[str, ...]
    result: str
    is_constructor: bool


@dataclass
class Specification:
    sorts: list[str] = field(default_factory=list)
    operations: dict[str, Operation] = field(default_factory=dict)
    variables: dict[str, str] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)

    def sort_of(self, term: Term) -> str:
        return self.variables.get(term.head) or self.operations[term.head].result


def tokens_of(path: Path) -> list[str]:
    """With those of the files that it includes."""

    def included(name: str) -> list[str]:
        beside = path.parent / name
        return tokens_of(beside if beside.exists() else path.parent.parent / "REC-LIB" / name)

    tokens: list[str] = []
    for line in path.read_text(errors="replace").splitlines():
        text = re.split("[%#]", line)[0]
        if include := re.match(r'\s*#include\s+"(.+)"', line):
            tokens += included(include[1])
        elif text.lstrip().startswith("REC-SPEC"):
            for module in text.partition(":")[2].split():
                tokens += [token for token in included(module.lower() + ".rec") if token != "END-SPEC"]
        else:
            tokens += TOKEN.findall(text)
    return tokens


class Reader:
    def __init__(self, tokens: list[str]) -> None:
        self.ahead = ["END-SPEC", *reversed(tokens)]
        self.specification = Specification()

    def take(self, *wanted: str) -> bool:
        found = self.ahead[-1] in wanted
        if found:
            self.ahead.pop()
        return found

    def names_until(self, end: str) -> list[str]:
        names = []
        while not self.take(end):
            names.append(self.ahead.pop())
        return names

    def term(self) -> Term:
        head, arguments = self.ahead.pop(), []
        if self.take("("):
            while not self.take(")"):
                arguments.append(self.term())
                self.take(",", ";")
        return Term(head, tuple(arguments))

    def rule(self) -> Rule:
        left = self.term()
        self.take("->")
        right, conditions = self.term(), []
        while self.take("if", "and-if"):
            one, relation = self.term(), self.ahead.pop()
            conditions.append(Condition(one, self.term(), relation in ("-><-", "=")))
        return Rule(left, right, tuple(conditions))

    def entry(self, section: str) -> None:
        known = self.specification
        if section == "SORTS":
            known.sorts.append(self.ahead.pop())
        elif section == "VARS":
            known.variables |= dict.fromkeys(self.names_until(":"), self.ahead.pop())
        elif section == "RULES":
            known.rules.append(self.rule())
        elif section == "EVAL":
            known.terms.append(self.term())
        else:
            names, parameters = self.names_until(":"), tuple(self.names_until("->"))
            known.operations |= dict.fromkeys(names, Operation(parameters, self.ahead.pop(), section == "CONS"))


def read(path: Path) -> Specification:
    reader, section = Reader(tokens_of(path)), "SORTS"
    while section != "END-SPEC":
        if reader.ahead[-1] in SECTIONS:
            section = reader.ahead.pop()
        else:
            reader.entry(section)
    return reader.specification
