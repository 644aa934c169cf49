"""Each standard module is checked, and its laws are proved or tested. tests/programs/stdlib has more tests."""

import os
import re
import subprocess
import unittest
from pathlib import Path

STDLIB = Path(__file__).resolve().parents[2] / "stdlib"

# What `check` must say yes to. Where a module is not exhaustive on purpose, its missing cases are listed.
FUNCTIONAL = ["orthogonality", "termination", "confluence"]
PROPERTIES: dict[str, tuple[list[str], list[str] | None]] = {
    "list": (FUNCTIONAL, ["last([])", "init([])", "nth(_, [])", "nth(_, _ : _)", "minimum([])", "maximum([])"]),
    "stream": (["orthogonality", "confluence"], ["tail([])"]),
    "stack": (FUNCTIONAL, ["top(empty)", "pop(empty)"]),
    "queue": (FUNCTIONAL, ["front(empty)", "dequeue(empty)"]),
    "map": (FUNCTIONAL, []),
    "set": (FUNCTIONAL, []),
    "tree": (FUNCTIONAL, []),
    "nat": (FUNCTIONAL, ["fromInt(_)"]),
    "group": (["termination", "confluence"], None),
    "boolean": (["termination", "confluence"], None),
    # `toList` of unknown bags depends on how they are split.
    "bag": (["termination"], None),
    "ring": (["termination", "confluence"], None),
}


def valley(*arguments: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
    command = [os.environ["VALLEY"], *arguments, "--timeout", "120"]
    return subprocess.run(command, input=text, capture_output=True, text=True)


class Modules(unittest.TestCase):
    def test_none_is_forgotten(self) -> None:
        self.assertEqual({path.stem for path in STDLIB.iterdir()}, set(PROPERTIES) | {"prelude"})
        self.assertEqual(valley("-e", "import " + ", ".join(PROPERTIES), "-e", "()").stdout, "()\n")

    def test_the_laws_hold(self) -> None:
        for module in PROPERTIES:
            with self.subTest(module):
                path = STDLIB / f"{module}.vly"
                self.assertIn("\n# Laws", path.read_text())
                finished = valley(path)
                verdicts = re.findall(r"^\S.*", finished.stdout, re.M)
                self.assertEqual(verdicts, ["proved"] * path.read_text().count("\nprove "))
                self.assertEqual((finished.returncode, finished.stderr), (0, ""))

    def test_search_trees_keep_their_entries(self) -> None:
        laws = Path(__file__).with_name("search_tree_laws.vly").read_text()
        rules = (STDLIB / "map.vly").read_text().partition("\n# Laws")[0]
        verdicts = re.findall(r"^\S.*", valley("-", text=rules + laws).stdout, re.M)
        self.assertEqual(verdicts, ["proved"] * laws.count("\nprove "))

    def test_the_rules_pass_check(self) -> None:
        for module, (properties, missing) in PROPERTIES.items():
            with self.subTest(module):
                path = STDLIB / f"{module}.vly"
                for wanted in properties:
                    self.assertRegex(valley("check", path, "--only", wanted).stdout, r"^\w+: yes\n")
                if missing is not None:
                    report = valley("check", path, "--only", "exhaustiveness").stdout
                    self.assertRegex(report, "^exhaustive: " + ("no" if missing else "yes"))
                    self.assertEqual(re.findall(r"^    (\S.*?)(?:    #.*)?$", report, re.M), missing)


if __name__ == "__main__":
    unittest.main()
