"""The traces in tests/data/, and what ctrace is known to answer about them.

Run as `python3 -m support.stored` in tests/system/, it brings those answers up to date.
"""

import json
import re
import shlex
from pathlib import Path

from support.places import CTRACE, ROOT
from support.processes import run

DATA = ROOT / "tests/data"
TRACES = sorted(path.parent for path in DATA.glob("format-*/*/trace_metadata.json"))


def questions(trace: Path) -> list[str]:
    """Every stored program has a variable named total."""
    has_log = (trace / "run.ctrace").exists()
    other = "writes" if has_log else "first-values"
    plain = ["check", "show", "show -vv --fuel 0", "show --tree", "show --lines"]
    plain += ["show -v --interleave", "history total", f"diff {other}"]
    for_programs = ["show --json", "history --json total", f"diff --json {other}"]
    for_programs += ["export appmap -o -", "export perfetto -o - --watch total"]
    for_programs += ["export graphery -o - --steps -3:"]
    if has_log:
        search = "find --json --last --where total"
        found = ask(trace, f"{search} {trace.name}").partition("\n")[2]
        moment = f"--step {json.loads(found)['step']}"
        plain += ["show --functions", f"why total {moment}"]
        for_programs += [search, "find --json --errors", "list --json", f"stack --json {moment}"]
        for_programs += [f"print --json total {moment}", f"why --json total {moment}"]
    return [f"{question} {trace.name}" for question in plain + for_programs]


def ask(trace: Path, question: str) -> str:
    done = run([CTRACE, *shlex.split(question)], cwd=trace.parent)
    return f"status {done.status}\n{done.stdout.decode()}"


def stored_answers(trace: Path) -> dict[str, str]:
    file = trace.with_suffix(".txt")
    parts = re.split(r"^\$ ctrace (.*)\n", file.read_text() if file.exists() else "", flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def is_json(question: str) -> bool:
    return "--json" in question or question.startswith("export")


def parsed(question: str, answer: str) -> object:
    # Graphery's ids only say which objects are the same, so they are numbered anew.
    ids: dict[str, int] = {}
    answer = re.sub(
        r'("python_?[iI]d":)(\d+)', lambda m: f"{m[1]}{ids.setdefault(m[2], len(ids))}", answer
    )
    status, _, text = answer.partition("\n")
    documents = text.splitlines() if "--json" in question else [text] * bool(text)
    return [status, *map(json.loads, documents)]


def without_additions(got: object, known: object) -> object:
    """`got` without the keys that `known` lacks: a later version may add some."""
    if isinstance(got, dict) and isinstance(known, dict):
        return {key: without_additions(got[key], known[key]) for key in got if key in known}
    if isinstance(got, list) and isinstance(known, list) and len(got) == len(known):
        return [without_additions(*pair) for pair in zip(got, known, strict=True)]
    return got


def renew(trace: Path) -> None:
    """Text for people may be reworded. JSON is a promise, so a stored answer stays."""
    answers = stored_answers(trace)
    for question in questions(trace):
        if question not in answers or not is_json(question):
            answers[question] = ask(trace, question)
    text = "".join(f"$ ctrace {question}\n{answer}" for question, answer in answers.items())
    trace.with_suffix(".txt").write_text(text)


if __name__ == "__main__":
    for each in TRACES:
        renew(each)
