"""scripts/install removes no package, and CMake says which library is too old."""

import os
import shutil

from support.places import ROOT
from support.processes import ENVIRONMENT, run

# Stand-ins for a system on which only libunwind-dev and check are missing, and the first conflicts.
TOOLS = {
    "dpkg-query": """
        case $2 in libunwind-dev | check) exit 1 ;; esac
        printf '\\nii  %s\\n' "$2"
    """,
    "apt-cache": "echo '  Depends: libunwind8'",
    "sudo": 'exec "$@"',
    "apt-get": """
        case "$*" in
        *--simulate*libunwind-dev*) echo 'Remv libc++-dev [1]' ;;
        *--simulate*) ;;
        download*) touch libunwind-dev_1_amd64.deb ;;
        install*) echo "$*" >>"$LOG" ;;
        esac
    """,
    "dpkg-deb": """
        mkdir -p "$3/usr/lib"
        ln -s libunwind.so.8 "$3/usr/lib/libunwind.so"
    """,
}


def test_a_package_that_would_remove_another_is_unpacked(workdir):
    for folder in ("scripts", "tools"):
        (workdir / folder).mkdir()
    script = shutil.copy(ROOT / "scripts/install", workdir / "scripts")
    for name, text in TOOLS.items():
        (workdir / "tools" / name).write_text(f"#!/bin/sh\n{text}")
        (workdir / "tools" / name).chmod(0o755)
    log = workdir / "log"
    environment = {"PATH": f"{workdir}/tools:{ENVIRONMENT['PATH']}", "LOG": str(log)}
    done = run([script, "build"], env=environment)
    assert done.status == 0 and "would remove libc++-dev" in done.stderr, done.stderr
    (words,) = map(str.split, log.read_text().splitlines())
    assert {"--no-remove", "check"} <= set(words) and "libunwind-dev" not in words
    link = workdir / "build/packages/usr/lib/libunwind.so"
    assert os.readlink(link) == "/usr/lib/libunwind.so.8"


def configure(workdir, header, text):
    path = workdir / "prefix/include" / header
    path.parent.mkdir(parents=True)
    path.write_text(text)
    options = [f"-DCMAKE_PREFIX_PATH={workdir}/prefix", "-DBUILD_TESTING=OFF"]
    return run(["cmake", "-S", ROOT, "-B", workdir / "build", *options])


def test_demangle_h_needs_no_folder_of_its_own(workdir):
    assert configure(workdir, "demangle.h", "").status == 0
    cache = (workdir / "build/CMakeCache.txt").read_text()
    assert f"libiberty_INCLUDE:PATH={workdir}/prefix/include\n" in cache


def test_an_old_zydis_is_named(workdir):
    old = "#define ZYDIS_VERSION 3\n#define ZYDIS_VERSION_MAJOR(version) (version)\n"
    done = configure(workdir, "Zydis/Zydis.h", old)
    assert done.status != 0 and "needs Zydis 4" in done.stderr, done.stderr
