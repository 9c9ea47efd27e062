"""A wait that an attach interrupts still ends when its time is up."""

import time
from pathlib import Path

import pytest

from support.attaching import attaching, sleeping
from support.places import PROGRAMS

SECONDS, BEFORE, DURING = 4, 1.2, 1.2


@pytest.mark.skipif(not Path("/proc/self/sched").exists(), reason="the kernel keeps no such notes")
@pytest.mark.parametrize("way", ["epoll_wait", "sigtimedwait", "socket", "own call"])
def test_neither_the_attach_nor_its_end_starts_a_timeout_anew(build, workdir, way):
    with sleeping(build(PROGRAMS / "timed_waits.c"), way) as target:
        time.sleep(BEFORE)
        with attaching(target.pid, workdir / "trace", "--duration", str(DURING)) as attachment:
            assert attachment.finish().status == 0
        ending, seconds = target.answer().split()
    assert ending == "expired"
    assert SECONDS <= float(seconds) < SECONDS + min(BEFORE, DURING)
