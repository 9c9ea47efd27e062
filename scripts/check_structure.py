"""Checks that modules depend on each other in one direction, and that a struct's tag is its own.

A module is a source file with its header. It depends on another if it includes that one's header,
or if its object file needs a symbol of that one's. The same goes for the folders that hold them.

    check_structure.py BUILD_FOLDER
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from check_includes import INCLUDE, ROOT, product_files

# For each dependency, one reason.
Graph = dict[str, dict[str, str]]

# These call each other since what they work on is recursive. Each set has six modules at most.
RECURSIONS: list[set[str]] = [
    {
        "dwarf/types/member_pointer",
        "dwarf/types/type_array",
        "dwarf/types/type_reader",
        "dwarf/types/type_scalar",
        "dwarf/types/type_struct",
        "dwarf/types/type_variant",
    },
    {"values/decode/links", "values/decode/objects"},
]
LARGEST_RECURSION = 6

TAG = re.compile(r"\b(?:struct|union|enum) (?:__attribute__\(\(\w+\)\) )?(\w+) \{")


def module_of(path: str) -> str:
    """The headers of the CPU's interface belong to their implementations."""
    return path.replace("tracer/x86_64/", "tracer/cpu/").rpartition(".")[0]


def objects(build: Path) -> dict[str, str]:
    """The module of each object file."""
    sources = {str(ROOT / path): path for path in product_files()}
    found = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if entry["file"] in sources:
            output = entry["command"].split(" -o ")[1].split()[0]
            found[str(Path(entry["directory"], output))] = module_of(sources[entry["file"]])
    return found


def add_calls(graph: Graph, build: Path) -> None:
    modules = objects(build)
    listing = subprocess.check_output(["nm", "-APg", *modules], text=True)
    symbols = [
        (modules[file], *rest.split()[:2])
        for file, rest in (line.split(": ") for line in listing.splitlines())
    ]
    owners = {name: module for module, name, kind in symbols if kind in "TDRB"}
    for module, name, kind in symbols:
        if kind == "U" and name in owners:
            graph[module].setdefault(owners[name], name)


def add_includes(graph: Graph) -> None:
    for source in product_files():
        for line in (ROOT / source).read_text().splitlines():
            include = INCLUDE.match(line)
            if include and (ROOT / include[1]).is_file():
                graph[module_of(source)].setdefault(module_of(include[1]), "#include")


def merged(graph: Graph, group_of: Callable[[str], str | None]) -> Graph:
    groups: Graph = defaultdict(dict)
    for user, used in graph.items():
        for module, reason in used.items():
            start, end = group_of(user), group_of(module)
            if start and end and start != end:
                groups[start].setdefault(end, f"{user} needs {reason} of {module}")
    return groups


def paths_from(graph: Graph, start: str) -> dict[str, list[str]]:
    """The shortest way to all that can be reached, and back to the start if there is one."""
    paths: dict[str, list[str]] = {}
    queue = [[start]]
    for path in queue:
        for used in graph.get(path[-1], {}):
            if used not in paths:
                paths[used] = [*path, used]
                queue.append(paths[used])
    return paths


def circles(graph: Graph) -> Iterator[str]:
    paths = {node: paths_from(graph, node) for node in graph}
    left = {node for node in graph if node in paths[node]}
    while left:
        first = min(left)
        members = {node for node in left if first in paths[node] and node in paths[first]}
        left -= members
        if members in RECURSIONS and len(members) <= LARGEST_RECURSION:
            continue
        shortest = min((paths[node][node] for node in sorted(members)), key=len)
        reasons = (graph[a][b] for a, b in zip(shortest, shortest[1:], strict=False))
        yield f"a circle of {len(members)}: {' '.join(sorted(members))}\n  " + "\n  ".join(reasons)


def subfolders_of(folder: str) -> Callable[[str], str | None]:
    """Groups modules by the subfolder of `folder` that has them. Its own modules stay single."""

    def group_of(module: str) -> str | None:
        if not module.startswith(folder):
            return None
        name, slash, _ = module.removeprefix(folder).partition("/")
        return folder + name + slash

    return group_of


def shared_tags() -> Iterator[str]:
    places = defaultdict(list)
    for source in product_files():
        for tag in TAG.findall((ROOT / source).read_text()):
            places[tag].append(source)
    for tag, sources in sorted(places.items()):
        if len(sources) > 1:
            yield f"the tag {tag} has several meanings: {' '.join(sources)}"


def faults(build: Path) -> Iterator[str]:
    graph: Graph = defaultdict(dict)
    add_calls(graph, build)
    add_includes(graph)
    for folder in sorted({f"{parent}/" for module in graph for parent in Path(module).parents}):
        yield from circles(merged(graph, subfolders_of(folder)))
    yield from shared_tags()


def main() -> int:
    found = list(faults(Path(sys.argv[1]).resolve()))
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
