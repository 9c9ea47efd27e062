"""The output that a page shows in its `console` blocks is what their commands print."""

import contextlib
import os
import re
import shutil

import pytest

from support.attaching import SLEEPING, allow_any_tracer, wait_for_state
from support.places import CTRACE, ROOT
from support.processes import ENVIRONMENT, run, started

BLOCK = re.compile(r"^```console\n.*?^```", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = {page.name: "\n".join(BLOCK.findall(page.read_text())) for page in PAGES}
SESSION = re.compile(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)


def as_pattern(shown):
    """A line of three dots stands for any lines, and an address for any address."""
    lines = [
        r"(?:.*\n)*"
        if line == "..."
        else re.sub(r"0x[0-9a-f]{8,}", r"0x\\w+", re.escape(line)) + "\n"
        for line in shown.splitlines()
    ]
    return "".join(lines)


def test_the_first_pages_have_examples():
    assert EXAMPLES["README.md"] and EXAMPLES["tutorial.md"]


@pytest.mark.parametrize("page", [page for page, blocks in EXAMPLES.items() if blocks])
def test_the_output_is_true(workdir, page):
    shutil.copytree(ROOT / "docs/tutorial", workdir, dirs_exist_ok=True)
    environment = {**ENVIRONMENT, "PATH": f"{CTRACE.parent}:{os.environ['PATH']}"}
    sessions = SESSION.findall(EXAMPLES[page])
    assert len(sessions) >= 3
    with contextlib.ExitStack() as jobs:
        job = None
        for command, shown in sessions:
            if command.endswith(" &"):
                words = command.split()[:-1]
                job = jobs.enter_context(started(words, cwd=workdir, preexec_fn=allow_any_tracer))
                wait_for_state(job.pid, SLEEPING)
                continue
            typed = command.replace("$!", str(job.pid)) if job else command
            done = run(["sh", "-c", f"{typed} 2>&1"], cwd=workdir, env=environment)
            printed = done.stdout.decode().replace(str(workdir), "/home/user")
            assert re.fullmatch(as_pattern(shown), printed), f"$ {command}\n{printed}"
