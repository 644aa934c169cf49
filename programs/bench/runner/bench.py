"""Times Valley beside each peer that is installed, as whole processes, and compares the results.

It runs the benchmarks of programs/bench, and the .rec files of FOLDER. A peer's compile time is not counted.
"""

import argparse
import hashlib
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import peers

# A run this short measures little but starting a process.
SHORTEST_COUNTED = 0.1


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: int
    # Of the results, without their blanks. None if the run failed.
    digest: str | None


def run_once(task: peers.Task, timeout: float, is_peer: bool) -> Run:
    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    stack = (hard if is_peer else soft, hard)
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        child = subprocess.Popen(task.command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.DEVNULL,
                                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_STACK, stack))
        alarm = threading.Timer(timeout, child.kill)
        alarm.start()
        _, child.returncode, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        alarm.cancel()
        output.seek(0)
        digest = hashlib.sha256()
        for line in output:
            if result := task.result_of(line):
                digest.update(result.replace(" ", "").strip().encode() + b"\n")
    return Run(seconds, usage.ru_maxrss // 1024, digest.hexdigest() if child.returncode == 0 else None)


def best_run(task: peers.Task, options: argparse.Namespace, is_peer: bool) -> Run:
    return min((run_once(task, options.timeout, is_peer) for _ in range(options.runs)), key=lambda run: run.seconds)


def print_row(name: str, run: Run, remark: str) -> None:
    print(f"{name:28}{run.seconds:8.2f} s{run.mebibytes:6} MiB{remark}", flush=True)


def measure(benchmark: Path, options: argparse.Namespace, ratios: dict[str, list[float]]) -> bool:
    """Prints a row for each peer. False if Valley fails, or a peer has other results."""
    ours = best_run(peers.Task([options.valley, "--engine", options.engine, str(benchmark)], str), options, False)
    print_row(benchmark.stem, ours, "" if ours.digest else "  FAILED")
    if not ours.digest:
        return False
    agrees = True
    for peer in peers.installed():
        if options.peer and peer.program not in options.peer:
            continue
        with tempfile.TemporaryDirectory() as scratch:
            task = peers.task_for(peer, benchmark, Path(scratch))
            if not task:
                continue
            theirs = best_run(task, options, True)
        if theirs.digest == ours.digest:
            verdict = f"{theirs.seconds / ours.seconds:8.2f}x"
            if max(theirs.seconds, ours.seconds) >= SHORTEST_COUNTED:
                ratios[peer.name].append(theirs.seconds / ours.seconds)
        else:
            verdict = "  OTHER RESULTS" if theirs.digest else "  did not finish"
            agrees = agrees and not theirs.digest
        print_row(f"  {peer.name}", theirs, verdict)
    return agrees


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, metavar="FOLDER")
    parser.add_argument("--valley", required=True, help=argparse.SUPPRESS)
    parser.add_argument("--only", action="append", metavar="NAME", help="run this benchmark; may be repeated")
    parser.add_argument("--peer", action="append", choices=[peer.program for peer in peers.PEERS],
                        help="time this peer; may be repeated")
    parser.add_argument("--engine", default="auto", choices=["auto", "bytecode", "native", "reference"])
    parser.add_argument("--runs", type=int, default=1, choices=range(1, 100), metavar="N", help="take the best of N")
    parser.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help="for each run")
    options = parser.parse_args()

    benchmarks = sorted(Path(__file__).resolve().parent.parent.glob("*.vly"))
    if options.folder:
        benchmarks += sorted(options.folder.glob("*.rec")) or parser.error(f"there is no .rec file in {options.folder}")
    if unknown := set(options.only or []) - {each.stem for each in benchmarks}:
        parser.error(f"there is no benchmark {', '.join(sorted(unknown))}")

    # Terms are read and written recursively.
    sys.setrecursionlimit(100_000)
    ratios: dict[str, list[float]] = defaultdict(list)
    outcomes = [measure(each, options, ratios) for each in benchmarks if not options.only or each.stem in options.only]
    for name, known in ratios.items():
        print(f"{statistics.geometric_mean(known):.2f}x the speed of {name}: the geometric mean of {len(known)}, "
              f"of which the least is {min(known):.2f}x")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
