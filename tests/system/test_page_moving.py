"""Moving through the page, and its panes of text."""

import random

import pytest
from selenium.webdriver.common.keys import Keys

from support.pages import (
    PICTURES,
    current_line,
    current_values,
    in_both_browsers,
    listed_rows,
    shown_steps,
    visits,
)
from support.places import PROGRAMS, TESTPROGS, line_of

SORT, SHAPES = PICTURES / "sort.c", PROGRAMS / "shapes.c"
TALL = (1400, 3000)


@pytest.fixture
def sort_page(ctrace, build, export_page):
    ctrace.record(build(SORT))
    return export_page()


@in_both_browsers
def test_keys_step_into_over_and_out_both_ways(ctrace, browser, sort_page):
    calls, compares = visits(ctrace, SORT, "swap(&items"), visits(ctrace, SORT, "i < count - 1")
    browser.open(sort_page, calls[1])
    for key, expected in [
        (Keys.ARROW_DOWN, compares[2]),
        (Keys.ARROW_UP, calls[1]),
        (Keys.ARROW_RIGHT, calls[1] + 1),
        ("s", calls[1] + 2),
        ("F", calls[1]),
        ("ss", calls[1] + 2),
        ("f", compares[2]),
        (Keys.ARROW_LEFT, compares[2] - 1),
        ("n", compares[2]),
        ("]", compares[3]),
        ("[[", compares[1]),
        (Keys.END, shown_steps(ctrace)[-1]["step"]),
        (Keys.HOME, 0),
        (Keys.ARROW_LEFT, 0),
    ]:
        browser.press(key)
        assert browser.step == expected, repr(key)
    assert browser.evaluate("location.hash") == "#step=0"


@in_both_browsers
def test_buttons_the_number_the_timeline_and_the_address_move(ctrace, browser, sort_page):
    browser.open(sort_page, 30)
    browser.find("[aria-label=Into]").click()
    assert browser.step == 31
    browser.press("g", "50", Keys.ENTER)
    assert browser.step == 50
    browser.find("[role=slider]").click()
    assert abs(browser.step - shown_steps(ctrace)[-1]["step"] / 2) <= 1
    browser.find(".mark.output").click()
    assert current_line(browser) == line_of(SORT, "printf")
    browser.evaluate("location.hash = 'step=7'")
    browser.wait_until("ctrace.step === 7")


@in_both_browsers
def test_a_crashed_run_opens_at_its_crash(ctrace, build, browser, export_page):
    source = PICTURES / "dangling.c"
    ctrace.record(build(source))
    page = export_page()
    browser.open(page)
    assert browser.step == visits(ctrace, source, "// used")[-1]
    assert "SIGSEGV" in browser.find("#crash").text
    assert browser.texts(".crashed .line-sign") == browser.texts(".mark.error") == ["✖"]
    browser.open(page, 2)
    assert browser.step == 2


@pytest.mark.parametrize(
    "source",
    [
        SORT,
        SHAPES,
        PICTURES / "tree.c",
        PROGRAMS / "two_workers.c",
        TESTPROGS / "memory/freed.c",
        TESTPROGS / "values/unions.c",
        TESTPROGS / "cpp/classes.cpp",
    ],
    ids=lambda source: source.stem,
)
def test_random_steps_have_the_values_of_show(ctrace, build, browser, export_page, source):
    ctrace.record("--fuel", "2000", "--elements", "2000", "--text", "30", build(source))
    steps = shown_steps(ctrace)
    browser.open(export_page(), size=TALL)
    for step in random.Random(7).sample(steps, min(len(steps), 10)):
        browser.go_to(step["step"])
        values = current_values(browser)
        assert (current_line(browser), list(values)) == (step["line"], list(step["values"]))
        for name, text in values.items():
            start, cut, _ = text.partition("…")  # the pane cuts what would not fit a screen
            assert step["values"][name][: len(start) if cut else None] == start
            assert not cut or len(start) > 200


def test_a_filtered_page_keeps_the_numbers_of_show(ctrace, browser, export_page, sort_page):
    (step,) = shown_steps(ctrace, "--entry", "swap")[-1:]
    browser.open(export_page("--entry", "swap"), step["step"])
    assert (browser.step, current_values(browser)) == (step["step"], step["values"])
    assert browser.evaluate("ctrace.trace.steps.count") < len(shown_steps(ctrace)) / 2


@in_both_browsers
def test_a_line_has_its_count_its_values_and_its_turns(ctrace, browser, sort_page):
    steps, line = visits(ctrace, SORT, "i * 37"), line_of(SORT, "i * 37")
    browser.open(sort_page, steps[2], TALL)
    assert browser.texts(f'[data-line="{line}"] .line-count') == ["9×"]
    assert "i = 2" in browser.texts(f'[data-line="{line}"] .beside > *')
    assert "for" in browser.texts(f'[data-line="{line - 1}"] .token.keyword')
    browser.find(f'[data-line="{line}"] .line-text').click()
    rows = [row[:4] for row in listed_rows(browser, "Visits")]
    assert rows == [[str(i + 1), str(step), str(i + 1), str(i)] for i, step in enumerate(steps)]
    browser.find('[aria-label=Visits] [data-row="5"] button').click()
    assert browser.step == steps[5]


def test_a_history_names_the_callee_that_wrote(ctrace, build, browser, export_page):
    ctrace.record(build(SHAPES, "-ftrivial-auto-var-init=uninitialized"))
    browser.open(export_page(), visits(ctrace, SHAPES, "// at the end")[0], TALL)
    assert browser.texts("#state .value.unset") == ["<unset>"]
    browser.find('.row:has([data-part="counters"]) .twist').click()
    browser.find('[data-part="counters[1]"]').click()
    assert [row[1:] for row in listed_rows(browser, "History")] == [
        [f"shapes.c:{line_of(SHAPES, 'counters[3]')} main", "6"],
        [f"shapes.c:{line_of(SHAPES, '// bumped')} bump", "7"],
    ]
    assert browser.find(".plot svg").get_attribute("aria-label") == "From 6 to 7"
    browser.find('[aria-label=History] [data-row="1"] button').click()
    assert current_line(browser) == line_of(SHAPES, "// after the bump")


def test_the_history_of_a_global_spans_its_calls(ctrace, build, browser, export_page):
    ctrace.record(build(SHAPES))
    browser.open(export_page(), visits(ctrace, SHAPES, "// has added")[0], TALL)
    assert browser.texts("#state .changed") == ["2"]
    browser.find('[data-part="total"]').click()
    assert [row[2] for row in listed_rows(browser, "History")] == ["0", "2", "5"]


@in_both_browsers
def test_calls_are_searched_and_output_leads_to_its_line(ctrace, browser, sort_page):
    browser.open(sort_page, size=TALL)
    assert browser.texts(".piece.later") == ["from 9 to 51"]
    browser.find(".piece").click()
    assert current_line(browser) == line_of(SORT, "printf")
    browser.press("/")
    assert [text.split("(")[0] for text in browser.texts(".call")] == ["main", "sort"]
    assert browser.texts(".call")[0] == "main() = 0"
    browser.press("swap")
    status = "document.querySelector('[aria-labelledby=tab-calls] [role=status]').textContent"
    browser.wait_until(f"{status} === '8 found'")
    browser.press(Keys.ENTER)
    assert browser.step == visits(ctrace, SORT, "swap(&items")[0] + 1


def test_each_thread_has_its_own_steps_and_calls(ctrace, build, browser, export_page):
    ctrace.record("--fuel", "2000", build(PROGRAMS / "two_workers.c"))
    browser.open(export_page())
    assert len(browser.texts("[aria-label=Thread] option")) == 4
    browser.find("[aria-label=Thread] option:last-child").click()
    browser.find("#tab-calls").click()
    assert not any(text.startswith("main") for text in browser.texts(".call"))
    thread = "ctrace.trace.threadOf(ctrace.step).number"
    before = browser.evaluate(thread)
    browser.press("nnnnf")
    assert browser.evaluate(thread) == before


def test_the_keyboard_alone_opens_a_history(ctrace, browser, sort_page):
    browser.open(sort_page, visits(ctrace, SORT, "// swapped")[0])
    for _ in range(40):
        browser.press(Keys.TAB)
        if browser.evaluate("document.activeElement.ariaLabel") == "Stack and values":
            break
    browser.press(*[Keys.ARROW_DOWN] * 4, Keys.ENTER)
    assert browser.texts("[aria-labelledby=tab-history] .caption") == ["kept has one value."]


def test_themes_and_a_narrow_window(browser, sort_page):
    background = "getComputedStyle(document.body).backgroundColor"
    browser.open(sort_page, size=(360, 700), theme="dark")
    assert browser.evaluate("document.documentElement.scrollWidth") <= 360
    dark = browser.evaluate(background)
    browser.press("t")
    assert dark == "rgb(20, 23, 28)" != browser.evaluate(background)
    light = browser.evaluate(background)
    browser.open(sort_page, theme="dark")
    remembered = browser.evaluate(background)
    browser.evaluate("localStorage.clear()")
    assert remembered == light
