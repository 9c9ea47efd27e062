"""What the page draws, against memory as the program itself reports it."""

import re
import subprocess

import pytest

from support.pages import STRUCTURES, in_both_browsers, shown_steps

DRAWN = """Array.from({ length: ctrace.trace.steps.count }, (_, step) => {
    ctrace.goTo(step);
    const room = document.querySelector('#picture .pane-body').getBoundingClientRect();
    const arrows = new Map([...document.querySelectorAll('.arrow')].map(
        ({ dataset }) => [`${dataset.from} ${dataset.cell}`, dataset]));
    const addressOf = ({ to, toCell }) => toCell === '-1' ? parseInt(to) : Number(
        document.querySelector(`.box[data-key="${to}"] [data-cell="${toCell}"]`).dataset.address);
    return [...document.querySelectorAll('.box:not(.dangling) .slot')].map((slot) => {
        const { left, right, top, bottom } = slot.firstChild.getBoundingClientRect();
        const arrow = arrows.get(`${slot.parentNode.dataset.key} ${slot.dataset.cell}`);
        return [
            Number(slot.dataset.address),
            slot.getAttribute('class'),
            arrow ? addressOf(arrow) : slot.querySelector('.content').textContent,
            left >= room.left && right <= room.right && top >= room.top && bottom <= room.bottom,
        ];
    });
})"""
REPORT = "report_memory(__LINE__)"


def reporting(text):
    """The same lines, each of which first has the program report its memory."""
    text = re.sub(r"(?m)^( +(if|while) \()", rf"\1{REPORT}, ", text)
    head, brace, rest = text.partition("\n{\n")
    rest = re.sub(r"(?m)^( +)(?!if |while )(?=[\w*])", rf"\1{REPORT}; ", rest)
    rest = re.sub(r"(?m)^\}", f"{REPORT}; }}", rest)
    return f'void report_memory(int) __asm__("report_memory"); {head}{brace}{rest}'


def memories(report, steps):
    """For each step, the words by their addresses. A call's first step is as its first line finds
    it, and the step behind a `return` as that has left it."""
    reports = [row.split() for row in report.strip().splitlines()]
    words, index, depth = {}, 0, -1
    for step in steps:
        is_call, depth = step["depth"] > depth, step["depth"]
        is_reported = index < len(reports) and int(reports[index][0]) == step["line"]
        for pair in reports[index][1:] if is_call or is_reported else []:
            address, word = pair.split("=")
            words[int(address, 16)] = int(word, 16)
        index += is_reported
        yield dict(words)
    assert index == len(reports)


def held(words, address, kind):
    word = words.get(address - address % 8, 0)
    if "number" not in kind:
        return word
    return int.from_bytes(word.to_bytes(8, "little")[address % 8 :][:4], "little", signed=True)


@in_both_browsers
@pytest.mark.parametrize(
    ("name", "most_cells"),
    [("list.c", 14), ("avl.c", 50), ("quicksort.c", 20), ("references.cpp", 17)],
)
def test_each_step_is_drawn_as_memory_is(ctrace, build, browser, export_page, name, most_cells):
    source, reporter = ctrace.workdir / name, ctrace.workdir / "report.o"
    source.write_text(reporting((STRUCTURES / name).read_text()))
    subprocess.run(["gcc", "-w", "-c", STRUCTURES / "report.c", "-o", reporter], check=True)
    ctrace.record(build(source, str(reporter)))
    steps = shown_steps(ctrace)
    browser.open(export_page(), size=(1440, 900))
    drawn = browser.evaluate(DRAWN)
    reported = memories((ctrace.workdir / "memory.txt").read_text(), steps)
    earlier, changes = {}, 0
    for step, cells, words in zip(steps, drawn, reported, strict=True):
        now = {}
        for address, kind, shown, is_in_sight in cells:
            where = (step["step"], step["line"], hex(address), kind)
            assert "stale" not in kind, where
            if not address or "unset" in kind or "string" in kind or shown == "●…":
                continue
            assert address not in now, where
            now[address] = held(words, address, kind)
            assert (0 if shown == "NULL" else int(shown)) == now[address], where
            if earlier.get(address, now[address]) != now[address]:
                assert "wrote" in kind, where
                assert is_in_sight, where
                changes += 1
        earlier = now
    assert changes > 3
    assert max(map(len, drawn)) >= most_cells
