"""The page as a file: what it may hold, what it refuses, and `ctrace view`."""

import json
import os
import shutil
import stat

from support.attaching import wait_until
from support.ctrace import assert_mentions, assert_refused
from support.pages import current_line, current_values, shown_steps

HOSTILE = "</script><img src=x onerror=alert(1)><!--"


def test_hostile_text_stays_text(ctrace, build, browser, export_page):
    source = ctrace.workdir / "<b>&amp;.c"
    source.write_text(
        "#include <stdio.h>\n"
        f"int main(int argc, char **argv) // {HOSTILE} \x1b[2J \u202e\n"
        f'{{\n    const char *text = "{HOSTILE}\\033[2J\\xff";\n    puts(text);\n}}\n'
    )
    ctrace.record(build(source), HOSTILE)
    page = export_page()
    assert HOSTILE.encode() not in page.read_bytes()
    browser.open(page, 3)
    assert browser.evaluate("document.querySelectorAll('img, b:not(.frame b)').length") == 0
    assert browser.texts("#source option") == [source.name]
    assert browser.texts('[data-line="2"] .comment') == [f"// {HOSTILE} \\x1b[2J \\u202e"]
    for where in (".piece", "#state .value.string", "h1"):
        assert HOSTILE in browser.texts(where)[0]
    assert not {"\x1b", "\u202e"} & set(browser.evaluate("document.body.textContent"))


def test_the_page_is_private_and_forbids_the_network(ctrace, greet, browser, export_page):
    ctrace.record(greet)
    page = export_page()
    assert stat.S_IMODE(page.stat().st_mode) == 0o600
    browser.open(page)
    fetched = "fetch('data:,text').then(() => 'allowed', () => 'refused')"
    assert browser.evaluate(fetched) == "refused"
    assert_mentions(" ".join(browser.complaints()), "default-src 'none'")


def test_a_trace_without_sources_opens(ctrace, count, browser, export_page):
    ctrace.record(count, "3")
    step = shown_steps(ctrace)[2]
    for copy in (ctrace.folder / "files").rglob("*.c"):
        copy.unlink()
    for name in ("trace.json", "trace_paths.json"):
        file = ctrace.folder / name
        file.write_text(file.read_text().replace("count.c", "gone.c"))
    browser.open(export_page(), step["step"])
    assert current_line(browser) == step["line"]
    assert_mentions(browser.find("#source").text, "no copy of this file")


def test_a_trace_of_another_recorder_opens(ctrace, browser, export_page):
    number = {"kind": "Int", "i": 4, "type_id": 0}
    items = {"kind": "Tuple", "elements": [number, number], "type_id": 0}
    events = [
        {"Path": "demo.py"},
        {"Type": {"kind": 7, "lang_type": "int", "specific_info": {"kind": "None"}}},
        {"Variable": "x"},
        {"Step": {"path_id": 0, "line": 1}},
        {"Step": {"path_id": 0, "line": 2}},
        {"Value": {"variable_id": 0, "value": items}},
        {"Event": {"kind": 0, "content": "hello"}},
    ]
    (ctrace.folder / "files").mkdir(parents=True)
    (ctrace.folder / "files/demo.py").write_bytes(b"\xef\xbb\xbfx = 4, 4\r\nprint('hello')\r\n")
    (ctrace.folder / "trace.json").write_text(json.dumps(events))
    (ctrace.folder / "trace_metadata.json").write_text('{"workdir":"/src","program":"demo.py"}')
    browser.open(export_page(), 1)
    assert browser.texts(".line-text") == ["x = 4, 4", "print('hello')"]
    shown = shown_steps(ctrace)[-1]
    assert (current_line(browser), current_values(browser)) == (2, shown["values"])
    assert browser.texts(".piece") == ["hello"]


def test_a_trace_that_is_too_large_is_refused_with_the_filters(ctrace, greet):
    ctrace.record(greet)
    (ctrace.folder / "run.ctrace").unlink()
    os.truncate(ctrace.folder / "trace.json", 3 << 30)
    assert_refused(ctrace.run("export", "html", "-o", "page.html"), 2, "2 GB", "--steps", "--entry")
    assert not list(ctrace.workdir.glob("page.html*"))


def test_view_prints_the_path_where_there_is_no_browser(ctrace, greet):
    ctrace.record(greet)
    done = ctrace.run(
        "view", under=["env", "-u", "BROWSER", "-u", "DISPLAY", "-u", "WAYLAND_DISPLAY"]
    )
    assert (done.status, done.stdout.decode()) == (0, f"{ctrace.folder}/trace.html\n")
    assert_mentions(done.stderr, "no browser")
    assert ctrace.record(greet).trace.steps, "the page must not make the folder a stranger's"


def test_view_hands_the_path_to_the_browser_as_one_word(ctrace, greet):
    folder = ctrace.record(greet, into="a b;$(c)").folder
    opened = ctrace.workdir / "opened"
    done = ctrace.run(
        "view", folder, under=["env", f"BROWSER=none:{shutil.which('cp')} %s {opened}"]
    )
    assert done.status == 0
    wait_until(opened.exists, "the browser")
