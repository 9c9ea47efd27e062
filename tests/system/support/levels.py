"""The other ways in which people build their programs."""

from dataclasses import dataclass

HARDENING = (
    *("-fcf-protection=full", "-fstack-protector-all", "-fstack-clash-protection"),
    *("-D_FORTIFY_SOURCE=2", "-fno-plt", "-Wl,-z,relro,-z,now"),
)
RETPOLINES = {
    "gcc": ("-mindirect-branch=thunk", "-fcf-protection=none"),
    "clang": ("-mretpoline",),
}


@dataclass(frozen=True)
class Level:
    flags: tuple[str, ...]
    has_retpolines: bool = False

    def flags_for(self, compiler: str) -> tuple[str, ...]:
        return (*self.flags, *(RETPOLINES[compiler] if self.has_retpolines else ()))

    @property
    def is_optimised(self) -> bool:
        return "-O0" not in self.flags

    @property
    def is_sanitized(self) -> bool:
        return any(flag.startswith("-fsanitize") for flag in self.flags)


def hardened(level: str) -> dict[str, Level]:
    flag = f"-{level}"
    return {
        f"hardened-{level}": Level((flag, *HARDENING)),
        f"static-pie-{level}": Level((flag, "-fPIE", "-static-pie")),
        f"retpoline-{level}": Level((flag,), has_retpolines=True),
        f"asan-{level}": Level((flag, "-fsanitize=address")),
        f"ubsan-{level}": Level((flag, "-fsanitize=undefined")),
    }


LEVELS = {
    "O0": Level(("-O0",)),
    "dwarf4": Level(("-O0", "-gdwarf-4", "-no-pie")),
    "static": Level(("-O0", "-static")),
    **{level: Level((f"-{level}",)) for level in ("O1", "O2", "O3", "Os", "Og")},
    "lto": Level(("-O2", "-flto")),
    **hardened("O0"),
    **hardened("O2"),
}

# Differences from -O0 that are not ctrace's, where gdb cannot confirm it: it does not stop in an
# inlined call without instructions, nor read into containers. By build, function and variable.
EXPLAINED = {
    # The call belongs to a branch that does not run, but gcc marks it before the test.
    "cpp/classes gcc Os": {"zoo::Animal::~Animal this"},
    # The last store into the dying object is dropped.
    "cpp/names gcc lto": {"shop::Priced::~Priced this"},
    "cpp/classes clang static-pie-O2": {"main late"},
    "cpp/returned_objects gcc ubsan-O2": {"Guarded::~Guarded this"},
    # A member's first store is dropped, and gdb has no stop at the head of the inlined constructor.
    "cpp/names clang asan-O2": {"shop::Item::Item this"},
    # There are steps among the destructors, and what a sanitizer frees is not known to be freed.
    "cpp/containers clang asan-O2": {"main lengthy", "main pile", "main tree"},
    "cpp/containers gcc asan-O0": {"main forward"},
    "cpp/utilities gcc asan-O0": {"texts wide"},
    "cpp/holders gcc asan-O0": {"main second"},
    "cpp/holders clang asan-O2": {"main cursor", "main list", "main row", "main second"},
    # The start-up of a sanitizer, or of a static C library, calls the program's malloc too.
    "memory/own_allocator clang static-pie-O2": {"malloc size"},
    "memory/own_allocator gcc static-pie-O2": {"calloc count", "calloc size"},
    "memory/own_allocator clang asan-O2": {"malloc size"},
    "memory/own_allocator clang ubsan-O2": {"malloc size"},
    "memory/own_allocator gcc ubsan-O2": {"malloc size"},
    # It walks over the stack protector's canary.
    "memory/unset_overwritten clang hardened-O2": {"replace word"},
}
