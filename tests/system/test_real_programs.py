"""Programs that we did not write, built from the sources that Debian's packages ship."""

import gzip
import random
from pathlib import Path

import pytest

from support.processes import run
from support.transparency import FAST_ENGINES, record_as_alone

pytestmark = pytest.mark.parametrize("engine", FAST_ENGINES)
ZLIB = Path("/usr/share/doc/zlib1g-dev/examples")
ZSTD = Path("/usr/share/doc/libzstd-dev/examples")


def some_text(seed):
    words = random.Random(seed).choices(["line", "value", "thread", "signal", "\n"], k=50_000)
    return " ".join(words).encode()


def test_zlibs_examples_in_a_pipeline(build, ctrace, engine):
    names = ("zpipe", "minigzip", "gun")
    zpipe, minigzip, gun = (build(ZLIB / f"{name}.c", "-lz") for name in names)
    script = f"{zpipe} | {zpipe} -d | {minigzip} | tee packed | {gun}"
    done = record_as_alone(ctrace, ["--engine", engine], ["sh", "-c", script], some_text(0))
    assert done.stdout == gzip.decompress((ctrace.workdir / "packed").read_bytes()) == some_text(0)
    family = done.trace.family
    programs = sorted(Path(trace.metadata["program"]).name for trace in family)
    assert programs == ["gun", "minigzip", "zpipe", "zpipe"]
    assert all(trace.ending == {"kind": "exit", "status": 0} for trace in family)


def take_compressed(files):
    results = [file.with_suffix(".zst") for file in files]
    contents = [result.read_bytes() for result in results]
    for result in results:
        result.unlink()
    return contents


def test_zstds_threaded_example(build, ctrace, engine):
    """One thread for each file, and each of those has the library start sixteen more."""
    program = build(ZSTD / "streaming_compression_thread_pool.c", "-lzstd")
    files = [ctrace.workdir / f"text{seed}" for seed in range(3)]
    for seed, file in enumerate(files):
        file.write_bytes(some_text(seed) * 4)
    command = [program, "2", "3", *files]
    assert run(command).status == 0
    alone = take_compressed(files)
    done = ctrace.record("--engine", engine, *command)
    assert (done.status, take_compressed(files)) == (0, alone), done.stderr
    workers = [call for call in done.trace.calls if call.function == "compressFile_orDie"]
    assert [call.thread for call in workers] == [2, 3, 4]
    assert not any(call.ending.get("open") for call in workers)
