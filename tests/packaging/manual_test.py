"""The man page and the completions say what --help says, and the editors' grammar has the language's keywords."""

import json
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGING = ROOT / "packaging"

# Each flag, with the words that it takes as they stand.
Flags = dict[str, set[str]]


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def literal_choices(placeholder: str) -> set[str]:
    return {word for word in placeholder.split("|") if word.islower()}


def flags_of_lines(lines: list[str]) -> Flags:
    """Of lines such as `-h, --help` and `--limit N|all`."""
    flags: Flags = {}
    for line in lines:
        words = line.replace(",", " ").split()
        for flag in (word for word in words if word.startswith("-")):
            flags.setdefault(flag, set()).update(literal_choices(words[-1]) - {words[-1]})
    return flags


HELP = output_of(os.environ["VALLEY"], "--help")
COMMANDS = set(re.findall(r"^  valley \[?([a-z]+)", HELP, re.M)) | {"help"}
HELPS = [HELP] + [output_of(os.environ["VALLEY"], command, "--help") for command in COMMANDS - {"help"}]
FLAGS = flags_of_lines(re.findall(r"^  (-\S+(?: \S+)*?)(?:  |$)", "\n".join(HELPS), re.M))


class InStepWithHelp(unittest.TestCase):
    def assert_agrees(self, commands: set[str], flags: Flags) -> None:
        self.assertEqual(commands, COMMANDS)
        self.assertEqual(set(flags), set(FLAGS))
        for flag, choices in FLAGS.items():
            if choices:
                self.assertEqual(flags[flag], choices, flag)

    def test_help_is_understood(self) -> None:
        self.assertLessEqual({"run", "prove"}, COMMANDS)
        self.assertEqual((FLAGS["--search"], FLAGS["--limit"], FLAGS["-e"]), ({"fair", "depth"}, {"all"}, set()))

    def test_man_page(self) -> None:
        page = re.sub(r"\\f[BIR]", "", (PACKAGING / "valley.1.in").read_text()).replace("\\-", "-")
        commands = re.findall(r"^\.TP\n\.B ([a-z]+)$", page, re.M)
        self.assert_agrees(set(commands), flags_of_lines(re.findall(r"^\.TP\n(-.*)", page, re.M)))

    @unittest.skipUnless(shutil.which("groff"), "groff is not installed")
    def test_man_page_is_well_formed(self) -> None:
        typeset = subprocess.run(["groff", "-man", "-ww", "-z", PACKAGING / "valley.1.in"], capture_output=True)
        self.assertEqual((typeset.returncode, typeset.stderr), (0, b""))

    def test_bash(self) -> None:
        def offers(*words: str) -> set[str]:
            script = '. "$0"; cd "${0%/*}"; COMP_WORDS=(valley "$@"); COMP_CWORD=$#; _valley; '
            script += 'printf "%s\\n" "${COMPREPLY[@]}"'
            return set(output_of("bash", "-c", script, PACKAGING / "completion/valley.bash", *words).split())

        files = {path.name for path in (PACKAGING / "completion").iterdir()}
        self.assert_agrees(offers("") - files, {flag: offers(flag, "") for flag in offers("-")})
        self.assertEqual(offers("prove", ""), files)
        self.assertEqual(offers("--search", "=", "d"), {"depth"})

    def test_zsh(self) -> None:
        script = (PACKAGING / "completion/valley.zsh").read_text()
        flags: Flags = {}
        for names, choices in re.findall(r"^  '(?:\(- \*\))?(.*?)\[.*?(?::\((.*)\))?' \\$", script, re.M):
            flags.update({flag: set(choices.split()) for flag in re.findall(r"-[-a-z]+", names)})
        self.assert_agrees(set(re.findall(r"^  '([a-z]+):", script, re.M)), flags)

    def test_fish(self) -> None:
        script = (PACKAGING / "completion/valley.fish").read_text()
        flags: Flags = {}
        for line in re.findall(r"^complete .*", script, re.M):
            choices = "".join(re.findall(r" -a (.*) -d ", line)).strip("'").split()
            for kind, name in re.findall(r" -([sl]) (\S+)", line):
                flags[("-" if kind == "s" else "--") + name] = set(choices)
        self.assert_agrees(set(re.findall(r"-n \$first -a (\S+)", script)), flags)

    def test_the_installed_shells_read_their_scripts(self) -> None:
        for shell in filter(shutil.which, ["bash", "zsh", "fish"]):
            self.assertEqual(output_of(shell, "-n", PACKAGING / f"completion/valley.{shell}"), "")


class Grammar(unittest.TestCase):
    def test_it_has_the_keywords_of_the_lexer(self) -> None:
        keywords = set(re.findall(r'\{"([a-z]+)", [\w:]+\}', (ROOT / "lang/syntax/lexer.cpp").read_text()))
        self.assertLessEqual({"otherwise", "infixl", "solve"}, keywords)
        grammar = json.loads((PACKAGING / "editor/valley.tmLanguage.json").read_text())
        scoped = [each["match"] for each in grammar["patterns"] if re.search(r'"(keyword|storage)\.', json.dumps(each))]
        self.assertEqual(set(re.findall(r"[a-z]{2,}", " ".join(scoped))), keywords)


if __name__ == "__main__":
    unittest.main()
