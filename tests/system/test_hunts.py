"""The output that docs/hunts.md shows is what its commands print."""

import os
import re
import shutil

import pytest

from support.places import CTRACE, ROOT
from support.processes import ENVIRONMENT, run

HUNTS = re.split(r"^## ", (ROOT / "docs/hunts.md").read_text(), flags=re.MULTILINE)[1:]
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


@pytest.mark.parametrize("hunt", HUNTS, ids=lambda hunt: hunt.split("\n")[0])
def test_the_output_is_true(workdir, hunt):
    shutil.copytree(ROOT / "docs/hunts", workdir, dirs_exist_ok=True)
    environment = {**ENVIRONMENT, "PATH": f"{CTRACE.parent}:{os.environ['PATH']}"}
    sessions = SESSION.findall(hunt)
    assert len(sessions) >= 3
    for command, shown in sessions:
        done = run(["sh", "-c", f"exec {command} 2>&1"], cwd=workdir, env=environment)
        printed = done.stdout.decode().replace(str(workdir), "/home/user")
        assert re.fullmatch(as_pattern(shown), printed), f"$ {command}\n{printed}"
