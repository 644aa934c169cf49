"""Each folder includes only from itself and from what its target may use, and those dependencies run one way."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = {folder.name: folder for top in ("lang", "interp") for folder in (ROOT / top).iterdir() if folder.is_dir()}


def direct_uses(name: str) -> set[str]:
    lists = re.findall(r"\bUSES\b([^)]*)", (FOLDERS[name] / "CMakeLists.txt").read_text())
    return set(re.findall(r"valley_(\w+)", " ".join(lists))) & set(FOLDERS)


def all_uses(name: str) -> set[str]:
    found: set[str] = set()
    pending = direct_uses(name)
    while pending:
        found |= pending
        pending = {further for used in pending for further in direct_uses(used)} - found
    return found


def includes(name: str) -> list[tuple[Path, str]]:
    return [
        (source, header)
        for source in FOLDERS[name].rglob("*.[ch]pp")
        for header in re.findall(r'^#include ["<](.*)[">]', source.read_text(), re.MULTILINE)
    ]


class Architecture(unittest.TestCase):
    def test_no_folder_uses_itself(self) -> None:
        self.assertEqual([name for name in FOLDERS if name in all_uses(name)], [])

    def test_the_language_needs_no_interpreter(self) -> None:
        for name in ("term", "syntax", "program", "formats"):
            self.assertEqual([used for used in all_uses(name) if FOLDERS[used].parent.name != "lang"], [])

    def test_the_two_engines_share_no_code(self) -> None:
        self.assertEqual((all_uses("native") | {"native"}) & (all_uses("rewrite") | {"rewrite"}), all_uses("compile"))

    def test_includes_follow_the_targets(self) -> None:
        for name in FOLDERS:
            allowed = all_uses(name) | {name}
            for source, header in includes(name):
                if header.startswith(("lang/", "interp/")):
                    self.assertIn(header.split("/")[1], allowed, f"{source} includes {header}")

    def test_the_public_header_stands_alone(self) -> None:
        public = [header for source, header in includes("api") if source.name == "valley.hpp"]
        self.assertIn("string", public)
        self.assertEqual([header for header in public if "/" in header], [])


if __name__ == "__main__":
    unittest.main()
