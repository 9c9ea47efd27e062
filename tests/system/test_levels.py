"""A sample of what scripts/check-levels does."""

import re

import pytest

from support.facts import Fact, Reference
from support.level_check import check, chosen_cases
from support.levels import LEVELS
from support.places import PROGRAMS, line_of

SAMPLE = chosen_cases(["^(values|flow|endings|memory)/"], sample=16, seed=0)
ONCE_FAULTY = [
    "cpp/cout_in_threads gcc static$",
    "memory/unset_jumps gcc retpoline-O0",
    "threads/main_leaves_first clang hardened-O0",
    "values/built_in_place gcc ubsan-O2",
    "values/variable_arrays gcc ubsan-O2",
]
SAMPLE += chosen_cases(["|".join(ONCE_FAULTY)], sample=len(ONCE_FAULTY), seed=0)


@pytest.mark.parametrize("case", SAMPLE, ids=str)
def test_nothing_is_changed_or_wrong(build, case):
    findings = check(case, build)
    assert findings.faults == []
    obstacles = [kind for kind in findings.counts if kind.startswith("builds that")]
    if obstacles:
        pytest.skip(obstacles[0])
    level, program = LEVELS[case.level], case.program
    compares_values = (level.is_optimised or level.is_sanitized) and not program.is_concurrent
    if compares_values and not findings.counts["runs that the build changes"]:
        assert findings.counts["values right"], findings.counts


def test_the_sample_has_every_case_that_was_once_faulty():
    assert len(SAMPLE) == 16 + len(ONCE_FAULTY)
    for pattern in ONCE_FAULTY:
        assert any(re.search(pattern, str(case)) for case in SAMPLE), pattern


def test_the_check_can_fail(ctrace, count):
    source = PROGRAMS / "count.c"
    reference = Reference(ctrace.record(count, "4").trace)
    line = line_of(source, "sum += turn")
    facts = [Fact("main", str(source), line, "sum", "", text) for text in ("3", "6", "5")]
    assert [reference.verdict(fact) for fact in facts] == ["right", "moved", "wrong"]
