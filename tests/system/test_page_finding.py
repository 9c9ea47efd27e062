"""Histories, searches, threads, parts of runs, and the habits of a browser's user."""

import pytest
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys

from support.pages import (
    PICTURES,
    STRUCTURES,
    arrows,
    boxes,
    current_line,
    in_both_browsers,
    listed_rows,
    shown_steps,
    visits,
)
from support.places import line_of

WRITERS, RACE, DANGLING = STRUCTURES / "writers.c", STRUCTURES / "race.c", PICTURES / "dangling.c"
TALL = (1400, 2000)


@pytest.fixture
def page(ctrace, build, export_page):
    ctrace.record(build(WRITERS, "-w"))
    return export_page()


def history(browser, name):
    browser.find(f'[data-part="{name}"]').click()
    return [row[1:] for row in listed_rows(browser, "History")]


def by(mark, function="main"):
    return f"writers.c:{line_of(WRITERS, mark)} {function}"


@in_both_browsers
def test_histories_name_their_writers_and_can_be_filtered(ctrace, browser, page):
    browser.open(page, visits(ctrace, WRITERS, "// last")[0], TALL)
    assert history(browser, "x") == [[by("// outer"), "1"], [by("// again"), "2"]]
    assert history(browser, "total")[1:] == [
        [by("// first"), "3"],
        [by("// sneaked", "sneak"), "-5"],
    ]
    assert (browser.texts(".readout b"), len(browser.texts(".plot .zero"))) == (["-5"], 1)
    browser.find("[aria-label='Filter the history']").click()
    browser.press("< 0")
    assert [row[2] for row in listed_rows(browser, "History")] == ["-5"]


def test_a_block_is_freed_in_all_frames_and_then_is_what_it_holds(ctrace, browser, page):
    browser.open(page, visits(ctrace, WRITERS, "// released")[0])
    assert [arrows(browser, name)[0].end.kind for name in ("block", "old")] == ["dangling"] * 2
    browser.go_to(visits(ctrace, WRITERS, "// overflowed")[0])
    assert arrows(browser, "old")[0].end == arrows(browser, "who")[0].end
    assert "struct person" in browser.texts(".type")


def test_a_memory_error_is_marked_and_is_no_crash(browser, page):
    browser.open(page)
    assert (browser.step, browser.texts("#crash"), browser.texts(".mark.warning")) == (0, [], ["▲"])
    browser.press("e")
    assert (current_line(browser), browser.texts(".overrun")) == (line_of(WRITERS, "// overf"), [])
    browser.press("s")
    assert browser.texts(".faulty .line-sign") == ["▲"]
    assert browser.texts(".box.overrun .content") == ["1", "30", "170"]


@in_both_browsers
def test_the_picture_opens_zooms_drags_and_gives_histories(ctrace, browser, page):
    browser.open(page, visits(ctrace, WRITERS, "// last")[0])
    browser.find(".slot.gap .content").click()
    assert max(len(box.texts) for box in boxes(browser)) == 200
    place = "(({ x, width }) => [x, width])(document.querySelector('.box').getBoundingClientRect())"
    browser.press("0")
    x, width = browser.evaluate(place)
    ActionChains(browser.driver).drag_and_drop_by_offset(
        browser.find(".slot rect"), 50, 0
    ).perform()
    assert browser.evaluate(place)[0] == pytest.approx(x + 50, abs=1)
    browser.press("+")
    assert browser.evaluate(place)[1] > width * 1.2
    browser.press("m0")
    browser.find(".slot.number .content").click()
    assert "total has 3 values" in browser.find("[aria-labelledby=tab-history] .caption").text


@in_both_browsers
def test_output_calls_and_visits_are_found(ctrace, browser, page):
    browser.open(page)
    assert browser.texts(".piece.colour-1") == ["red"]
    browser.press("o", "line 80", Keys.ENTER, Keys.ESCAPE)
    assert browser.texts(".output-line") == ["5line 80", "29line 800"]
    assert browser.step == visits(ctrace, WRITERS, "printf")[3]
    for query, call in [("n=74", "walk(n = 74) = 75"), ("walk(79)", "walk(n = 79) = 80")]:
        browser.press("/", query, Keys.ESCAPE)
        browser.wait_until("!document.querySelector('#details').textContent.includes('so far')")
        assert browser.texts(".call") == [call]
    browser.press("v#50", Keys.ENTER)
    assert browser.step == visits(ctrace, WRITERS, "printf")[49]


@in_both_browsers
def test_back_undoes_a_jump_and_arrows_step_after_a_click(ctrace, browser, page):
    browser.open(page, 3)
    browser.press("s")
    browser.find(".piece").click()
    printed = browser.step
    browser.press(Keys.ARROW_DOWN, Keys.ARROW_DOWN)
    assert browser.step == printed + 2
    browser.driver.back()
    browser.wait_until("ctrace.step === 4")


@in_both_browsers
def test_threads_are_in_true_order_and_keep_the_step(ctrace, build, browser, export_page):
    ctrace.record(build(RACE))
    step = visits(ctrace, RACE, "// stored")[2]
    threads = [each["thread"] for each in shown_steps(ctrace)]
    browser.open(export_page(), step, TALL)
    assert browser.texts(".lane-name") == ["T1", "T2", "T3"]
    lines = browser.texts(".output-line")
    assert (lines[0], lines[-1], len(lines)) == ("1T1start", "8T1final 3", 8)
    browser.find("[aria-label=Thread] option:nth-child(2)").click()
    assert (browser.step, browser.texts("#state .frame b")) == (step, ["main"])
    assert browser.texts("#state .stale"), "the waiting thread's values are only last seen"
    browser.press(Keys.ESCAPE, Keys.ARROW_RIGHT)
    assert browser.step == threads.index(1, step)


def test_each_threads_write_is_listed_and_its_locals_are_certain(
    ctrace, build, browser, export_page
):
    ctrace.record(build(RACE))
    browser.open(export_page(), visits(ctrace, RACE, "// stored")[2], TALL)
    rows = history(browser, "counter")
    assert [row[2] for row in rows] == list("0112233")
    assert {row[0] for row in rows[1:3]} == {"T2", "T3"}
    assert browser.texts(".slot.number:not(.stale) .small").count("seen") == 2
    assert len(browser.texts("#source .in-lane")) == 2, "where the two other threads stand"


def test_only_writes_in_no_order_are_a_race(ctrace, build, browser, export_page):
    source = STRUCTURES / "orders.c"
    ctrace.record(build(source))
    browser.open(export_page(), size=TALL)
    assert browser.evaluate("ctrace.trace.objects.races.length") == 1
    browser.find(".mark.race").click()
    assert current_line(browser) == line_of(source, "// unordered")
    assert history(browser, "bare")[-1][2:] == ["2", "  ◆ race with T1"]
    browser.find("[aria-label=History] .row:last-child button").click()
    assert browser.texts(".slot.raced .content") == ["2"]


def test_a_part_says_so_and_its_callers_show_the_present(ctrace, browser, export_page, page):
    step, total = visits(ctrace, WRITERS, "// released")[0], len(shown_steps(ctrace))
    browser.open(export_page("--steps", f"{step}:{step + 1}"), step, TALL)
    assert (
        f"steps {step} to {step + 1}. It has 2 of the trace's {total}" in browser.texts("#part")[0]
    )
    assert browser.texts(".ending") == ["exit status 0"]
    assert browser.texts('[data-part="x"]') == ["x = 2"]
    assert f"writers.c:{line_of(WRITERS, 'release(old)')}" in browser.texts("#state .frame")[1]


def test_a_crash_is_reported_outside_the_part_and_in_a_narrow_window(
    ctrace, build, browser, export_page
):
    ctrace.record(build(DANGLING))
    browser.open(export_page("--steps", "0:3"))
    assert (browser.texts(".ending"), browser.texts("#crash")) == (["ended by SIGSEGV"], [])
    browser.open(export_page(), size=(500, 800))
    assert browser.evaluate("crash.scrollWidth <= crash.clientWidth")
    browser.press("v")
    assert browser.evaluate("details.getBoundingClientRect().bottom") <= 801


def test_a_sanitizers_report_opens_at_its_line(ctrace, build, browser, export_page):
    ctrace.record(build(WRITERS, "-w", "-fsanitize=address"))
    browser.open(export_page())
    assert current_line(browser) == line_of(WRITERS, "// overflowed")
    assert "heap-buffer-overflow" in browser.texts("#crash")[0]


def test_a_survived_panic_is_no_crash_and_some_has_its_name(ctrace, build, browser, export_page):
    source = ctrace.workdir / "survives.rs"
    source.write_text(
        "fn main() {\n    let kept = Some(5);\n"
        '    let _ = std::panic::catch_unwind(|| panic!("caught"));\n'
        "    std::process::exit(kept.unwrap()); // exits\n}\n"
    )
    ctrace.record(build(source))
    browser.open(export_page(), visits(ctrace, source, "// exits")[0])
    assert (browser.texts("#crash"), browser.texts(".mark.warning")) == ([], ["▲"])
    assert "Some(5)" in browser.texts(".slot .content")
