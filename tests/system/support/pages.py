"""Reading what a page shows."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import pytest

from support.browser import Browser
from support.ctrace import Ctrace
from support.places import ROOT, line_of

PICTURES = ROOT / "docs/pictures"
STRUCTURES = ROOT / "tests/system/programs/page"

in_both_browsers = pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True)

BOXES = """[...document.querySelectorAll('.box')].map((box) => {
    const { e, f } = box.transform.baseVal[0].matrix;
    const texts = [...box.querySelectorAll('.content')].map((each) => each.textContent);
    return [box.dataset.key, box.classList[1], e, f, texts];
})"""
ARROWS = """[...document.querySelectorAll('.arrow')].map(
    ({ dataset }) => [dataset.from, dataset.name, dataset.to, dataset.element])"""


class Box(NamedTuple):
    key: str
    kind: str
    x: float
    y: float
    texts: list[str]


class Arrow(NamedTuple):
    start: Box
    name: str
    end: Box
    element: str


def boxes(browser: Browser, *kinds: str) -> list[Box]:
    return [Box(*each) for each in browser.evaluate(BOXES) if not kinds or each[1] in kinds]


def arrows(browser: Browser, name: str) -> list[Arrow]:
    """Those of the pointers with this name."""
    by_key = {box.key: box for box in boxes(browser)}
    found = [each for each in browser.evaluate(ARROWS) if each[1] == name]
    return [Arrow(by_key[start], name, by_key[end], element) for start, _, end, element in found]


def shown_steps(ctrace: Ctrace, *options: str) -> list[dict[str, Any]]:
    return [json.loads(row) for row in ctrace.run("show", "--json", *options).stdout.splitlines()]


def visits(ctrace: Ctrace, source: Path, mark: str) -> list[int]:
    """The steps of the line that holds `mark`."""
    line = line_of(source, mark)
    return [step["step"] for step in shown_steps(ctrace) if step["line"] == line]


def current_line(browser: Browser) -> int:
    return int(browser.evaluate("document.querySelector('#source .current').dataset.line"))


def current_values(browser: Browser) -> dict[str, str]:
    """Those of the innermost frame, as the stack pane has them."""
    frame = browser.evaluate("document.querySelector('#state .row').dataset.frame")
    rows = browser.texts(f'#state [data-frame="{frame}"] .part')
    return {name: text for name, _, text in (row.partition(" = ") for row in rows)}


def listed_rows(browser: Browser, tab: str) -> list[list[str]]:
    return list(
        browser.evaluate(
            f"""[...document.querySelectorAll('[aria-label={tab}] .whole')].map(
                (row) => [...row.children].map((cell) => cell.textContent))"""
        )
    )
