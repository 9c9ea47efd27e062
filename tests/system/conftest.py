import resource
import tempfile
from pathlib import Path

import pytest

pytest.register_assert_rewrite("support")

from support.building import Builder  # noqa: E402
from support.ctrace import Ctrace  # noqa: E402
from support.places import PROGRAMS  # noqa: E402

resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


@pytest.fixture(scope="session")
def build():
    with tempfile.TemporaryDirectory(prefix="ctrace-programs-") as cache:
        yield Builder(Path(cache))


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
