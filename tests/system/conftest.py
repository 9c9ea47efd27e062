import contextlib
import fcntl
import gc
import os
import resource
import shutil
import tempfile
from pathlib import Path

import pytest

pytest.register_assert_rewrite("support")

from support.browser import Browser  # noqa: E402
from support.building import Builder  # noqa: E402
from support.ctrace import Ctrace  # noqa: E402
from support.firefox import Firefox  # noqa: E402
from support.places import PROGRAMS  # noqa: E402

resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
gc.set_threshold(200_000)  # a trace is millions of objects, and none is garbage while it is read


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """All workers keep their programs in one folder, and the last to finish deletes it."""
    base = tmp_path_factory.getbasetemp()
    cache = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "programs"
    with open(cache.with_suffix(".lock"), "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_SH)
        cache.mkdir(exist_ok=True)
        yield Builder(cache)
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            shutil.rmtree(cache)


@pytest.fixture
def workdir():
    """Unlike tmp_path it is deleted at once: traces are large."""
    with tempfile.TemporaryDirectory(prefix="ctrace-test-") as folder:
        yield Path(folder).resolve()


@pytest.fixture
def ctrace(workdir):
    return Ctrace(workdir)


@pytest.fixture
def greet(build):
    return build(PROGRAMS / "greet.c")


@pytest.fixture
def count(build):
    return build(PROGRAMS / "count.c")


@pytest.fixture(scope="session")
def chromium():
    started = Browser()
    yield started
    started.close()


@pytest.fixture(scope="session")
def firefox():
    started = Firefox()
    yield started
    started.close()


@pytest.fixture
def browser(request):
    """No page may leave an error, or a breach of its policy, on the console."""
    chosen = request.getfixturevalue(getattr(request, "param", "chromium"))
    chosen.complaints()
    yield chosen
    assert chosen.complaints() == []


@pytest.fixture
def export_page(ctrace):
    """Exports the trace that `ctrace` has recorded, with these options."""

    def export(*options):
        done = ctrace.run("export", "html", "-o", "page.html", *options)
        assert done.status == 0, done.stderr
        return ctrace.workdir / "page.html"

    return export
