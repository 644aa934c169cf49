"""The systems that Valley is timed beside, and how each is given a benchmark."""

import re
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import specification
import translate


def build(*command: str) -> bool:
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def with_ghc(source: Path, scratch: Path) -> list[str] | None:
    binary = str(scratch / "main")
    return [binary] if build("ghc", "-O2", "-outputdir", str(scratch), str(source), "-o", binary) else None


def with_gprolog(source: Path, scratch: Path) -> list[str] | None:
    binary = str(scratch / "main")
    flags = ["--no-top-level", "--fast-math", "--global-size", "500000"]
    return [binary] if build("gplc", *flags, str(source), "-o", binary) else None


@dataclass(frozen=True)
class Peer:
    name: str
    program: str
    suffix: str
    # The command that runs a source, after any compiling. None if that fails.
    prepare: Callable[[Path, Path], list[str] | None]
    translate: Callable[[specification.Specification], str] | None = None
    # Which part of a line of its output is a result.
    result: str = "(.*)"


PEERS = [
    Peer("GHC", "ghc", ".hs", with_ghc, translate.to_haskell),
    Peer("Maude", "maude", ".maude", lambda source, _: ["maude", "-no-banner", "-no-wrap", "-no-advise", str(source)],
         translate.to_maude, r"result [^:]*: (.*)"),
    Peer("GNU Prolog", "gplc", ".pl", with_gprolog),
    Peer("SWI-Prolog", "swipl", ".pl", lambda source, _: ["swipl", "-O", "-q", str(source)]),
]


def installed() -> list[Peer]:
    return [peer for peer in PEERS if shutil.which(peer.program)]


@dataclass(frozen=True)
class Task:
    command: list[str]
    # Turns a line of output into a result as Valley prints it, or into None.
    result_of: Callable[[str], str | None]


def task_for(peer: Peer, benchmark: Path, scratch: Path) -> Task | None:
    """None if the peer has no version of the benchmark."""
    source, originals = benchmark.with_suffix(peer.suffix), {}
    if benchmark.suffix == ".rec" and peer.translate:
        read = specification.read(benchmark)
        source = scratch / f"translation{peer.suffix}"
        source.write_text(peer.translate(read))
        originals = translate.Names(read).originals() if peer.name == "Maude" else {}

    def result_of(line: str) -> str | None:
        found = re.match(peer.result, line)
        if not found or not originals:
            return found[1] if found else None
        return re.sub(r"\w+", lambda name: originals.get(name[0], name[0]), found[1])

    command = peer.prepare(source, scratch) if source.exists() else None
    return Task(command, result_of) if command else None
