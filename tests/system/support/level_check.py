"""Builds the programs of testprogs/ at each level of optimisation and hardening, and records them.

The output and status must be as alone, and the trace valid. Each number or string that it shows on
a line is compared with what the unoptimised program shows there. One that is right for another line
of the function has been moved by the compiler. For any other, gdb is asked: if that too shows a
wrong value there, the fault is in the debug information, or the compiler has dropped a store.
"""

import argparse
import gc
import hashlib
import json
import re
import resource
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from support.building import Builder
from support.ctrace import Ctrace, Recording
from support.facts import ANYTHING, Fact, Reference, facts_of
from support.levels import EXPLAINED, LEVELS, Level
from support.processes import Outcome, run
from support.testprogs import Program, all_programs
from support.trace import Trace
from support.verdicts import assert_as_expected

GDB_SCRIPT = Path(__file__).with_name("inside_gdb.py")
# What differs from run to run in a sanitizer's report.
ADDRESS_OR_ID = r"0x[0-9a-f]+|(==|T|tid=|/proc/)\d+"
MEMORY_DUMP = r"^(.*:)? +(\[?[0-9a-f]{2}[] []*)+$"
ACCIDENTS = re.compile(f"{ADDRESS_OR_ID}|{MEMORY_DUMP}", re.MULTILINE)


@dataclass(frozen=True)
class Case:
    program: Program
    compiler: str
    level: str

    def __str__(self) -> str:
        return f"{self.program.name} {self.compiler} {self.level}"


@dataclass
class Findings:
    counts: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def all_cases() -> list[Case]:
    return [
        Case(program, compiler, level)
        for program in all_programs()
        for compiler in program.compilers
        for level in (["O2"] if compiler == "rustc" else LEVELS)
    ]


def build_for(case: Case, level: Level, build: Builder) -> Path:
    if case.compiler == "rustc":
        flags: tuple[str, ...] = (f"-Copt-level={2 * level.is_optimised}",)
    else:
        filling = ["-ftrivial-auto-var-init=pattern"] if case.program.is_optimised else []
        flags = (*level.flags_for(case.compiler), *filling)
    return build(case.program.path, *case.program.flags, *flags, compiler=case.compiler)


def behaviour(outcome: Outcome) -> tuple[int, bytes, list[str]]:
    errors = outcome.stderr
    if outcome.status < 0:  # the crash report comes last, and not all its lines have the prefix
        errors = re.split(r"ctrace: (?!warning|stopped|\S+:\d+ )", errors)[0]
    errors = ACCIDENTS.sub("", re.sub(r"ctrace: .*\n", "", errors))
    return outcome.status, outcome.stdout, errors.splitlines()


def record(case: Case, binary: Path, ctrace: Ctrace) -> Recording:
    return ctrace.record(*case.program.options, binary, stdin=case.program.stdin)


def rows_of(binary: Path, places: set[str]) -> dict[str, list[int]]:
    """A breakpoint takes only a line's first row in a block, and misses some that have no code."""
    table = run(["readelf", "--wide", "--debug-dump=decodedline", binary]).stdout.decode()
    rows: dict[str, set[int]] = defaultdict(set)
    for path, line, address in re.findall(r"^(\S+) +(\d+) +(0x[0-9a-f]+)", table, re.MULTILINE):
        rows[f"{Path(path).name}:{line}"].add(int(address, 16))
    return {place: sorted(rows[Path(place).name]) for place in places}


def shared_with_gdb(
    case: Case, binary: Path, wrong: list[Fact], reference: Reference, folder: Path
) -> set[Fact]:
    asked = [fact for fact in wrong if fact.line]
    questions = [(f"{fact.source}:{fact.line}", fact.variable + fact.part) for fact in asked]
    (folder / "stdin").write_bytes(case.program.stdin)
    rows = rows_of(binary, {place for place, _ in questions})
    (folder / "questions.py").write_text(f"log_readings({questions}, {rows}, 'stdin', 'gdb.json')")
    run(["gdb", "-nx", "-batch", "-x", GDB_SCRIPT, "-x", "questions.py", binary], cwd=folder)
    answers = json.loads((folder / "gdb.json").read_text())
    return {
        fact
        for fact, (at_breakpoint, on_line) in zip(asked, answers, strict=True)
        if set(at_breakpoint) - reference.allowed(fact) or fact.text in on_line
    }


def is_steady(fact: Fact, program: Program) -> bool:
    """Where timing matters, only what the comments say of every visit is the same in each run."""
    if not program.is_concurrent:
        return fact.variable not in program.varies
    return any(
        (each.line, each.subject, each.visits) == (fact.line, fact.variable + fact.part, None)
        for each in program.expectations
    )


def abandoned(trace: Trace) -> set[str]:
    calls = (call for each in trace.family for call in each.calls)
    return {call.function for call in calls if call.ending and call.ending.get("abandoned")}


def judge_values(case: Case, binary: Path, traced: Recording, build: Builder) -> Findings:
    findings, ctrace = Findings(), Ctrace(traced.folder.parent)
    unsaid = (ANYTHING, json.dumps(str(binary)))  # each build has its own argv[0]
    shown = (fact for fact in facts_of(traced.trace) if fact.text not in unsaid)
    facts = [fact for fact in shown if is_steady(fact, case.program)]
    plain = record(case, build_for(case, LEVELS["O0"], build), ctrace)
    if (plain.status, plain.stdout) != (traced.status, traced.stdout):
        findings.counts["runs that the build changes"] += 1
        return findings
    if not case.program.is_concurrent:
        lost = sorted(abandoned(traced.trace) - abandoned(plain.trace))
        findings.faults += [f"{name} returns, but is called abandoned" for name in lost]
    reference = Reference(plain.trace)
    verdicts = {fact: reference.verdict(fact) for fact in sorted(facts, key=str)}
    wrong = [fact for fact in verdicts if verdicts[fact] == "wrong"]
    if wrong:
        shared = shared_with_gdb(case, binary, wrong, reference, ctrace.workdir)
        verdicts |= dict.fromkeys(shared, "wrong in gdb too")
    for fact in wrong:
        if f"{fact.function} {fact.variable}" in EXPLAINED.get(str(case), ()):
            verdicts[fact] = "different for a known reason"
    findings.counts.update(f"values {verdict}" for verdict in verdicts.values())
    for fact, verdict in verdicts.items():
        if verdict not in ("right", "unknown"):
            text = f"{verdict}: {fact}, not {' or '.join(sorted(reference.allowed(fact)))[:60]}"
            (findings.faults if verdict == "wrong" else findings.remarks).append(text)
    return findings


def judge(case: Case, build: Builder, ctrace: Ctrace) -> Findings:
    level, program = LEVELS[case.level], case.program
    try:
        binary = build_for(case, level, build)
    except AssertionError:
        return Findings(Counter(["builds that the compiler refuses"]))
    command = ["setarch", "--addr-no-randomize", str(binary)]
    try:
        alone = run(command, program.stdin, cwd=ctrace.workdir)
    except subprocess.TimeoutExpired:  # as ASan's leak check does under a seccomp filter
        return Findings(Counter(["builds that hang even alone"]))
    traced = record(case, binary, ctrace)
    if program.is_concurrent and "DEADLYSIGNAL" in alone.stderr:  # threads race to report it
        assert (traced.status, traced.stdout) == (alone.status, alone.stdout)
        assert "DEADLYSIGNAL" in traced.stderr
    elif program.is_concurrent and level.is_sanitized and alone.status < 0:
        # One thread's fault may kill the process before another has finished its report.
        assert (traced.status, traced.stdout) == (alone.status, alone.stdout)
    else:
        assert behaviour(traced) == behaviour(alone), f"alone: {alone}\nrecorded: {traced}"
    assert traced.trace.steps
    is_plain = not (level.is_optimised or level.is_sanitized or program.is_optimised)
    if is_plain and alone.status == program.status:
        assert_as_expected(traced, program)
        return Findings()
    return judge_values(case, binary, traced, build)


def check(case: Case, build: Builder) -> Findings:
    with tempfile.TemporaryDirectory(prefix="ctrace-levels-") as folder:
        try:
            return judge(case, build, Ctrace(Path(folder)))
        except (AssertionError, OSError, subprocess.TimeoutExpired) as error:
            return Findings(faults=[str(error)[:1500] or repr(error)])


def check_together(cases: list[Case]) -> list[tuple[Case, Findings]]:
    with tempfile.TemporaryDirectory(prefix="ctrace-programs-") as cache:
        return [(case, check(case, Builder(Path(cache)))) for case in cases]


def chosen_cases(words: list[str], sample: int | None, seed: int) -> list[Case]:
    """A new program leaves the rest of a sample as it is."""
    cases = [case for case in all_cases() if all(re.search(word, str(case)) for word in words)]
    cases.sort(key=lambda case: hashlib.sha256(f"{seed} {case}".encode()).digest())
    return sorted(cases[:sample], key=str)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/check-levels", description=__doc__)
    parser.add_argument("words", nargs="*", help="patterns that `values/enums gcc O2` must match")
    parser.add_argument("--sample", type=int, help="check only so many builds")
    parser.add_argument("--seed", type=int, default=0, help="which sample")
    parser.add_argument("--jobs", type=int, help="builds at a time; default: one for each CPU")
    parser.add_argument("--verbose", action="store_true", help="list what the compiler caused")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    gc.set_threshold(200_000)
    cases = chosen_cases(options.words, options.sample, options.seed)
    groups = [list(each) for _, each in groupby(cases, lambda case: case.program)]
    totals: Counter[str] = Counter()
    with ProcessPoolExecutor(options.jobs) as pool:
        for case, findings in (each for done in pool.map(check_together, groups) for each in done):
            totals += findings.counts + Counter(builds=1, failures=bool(findings.faults))
            for text in (*findings.faults, *(findings.remarks if options.verbose else ())):
                print(f"{case}: {text}", flush=True)
    for name, count in sorted(totals.items()):
        print(f"{count:9,} {name}")
    return 1 if totals["failures"] or not groups else 0


if __name__ == "__main__":
    sys.exit(main())
