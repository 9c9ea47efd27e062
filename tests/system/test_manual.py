"""The manual's links lead somewhere, it has every option and no other, and it stays short."""

import re

import pytest

from support.places import ROOT

DOCS = ROOT / "docs"
MANUAL = sorted(DOCS.rglob("*.md"))
PAGES = [*sorted(ROOT.glob("*.md")), ROOT / "testprogs/README.md", *MANUAL]
LINK = re.compile(r"\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)")
OPTION = re.compile(r"(?<![\w-])--?[a-z][a-z-]*")
CONTENTS = re.findall(r"^\|.*\((docs/\S+)\) \|(.*)\|$", (ROOT / "README.md").read_text(), re.M)
PAGE_OF = {name: ROOT / page for page, names in CONTENTS for name in re.findall(r"`(\w+)`", names)}
MOST_PAGES, MOST_WORDS = 23, 21_000


def prose(page):
    return re.sub(r"^```.*?^```|^    [^\n]*", "", page.read_text(), flags=re.M | re.S)


def anchor(heading):
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def anchors(page):
    return {anchor(heading) for heading in re.findall(r"^#+ (.*)", prose(page), re.M)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_resolve(page):
    for path, section in LINK.findall(re.sub(r"`[^`]*`", "", prose(page))):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not section or section in anchors(target), f"{path}#{section}"


def options_of(ctrace, command):
    usage = ctrace.run(command, "--help").stdout.decode()
    return set(OPTION.findall(" ".join(re.findall(r"^  (-\S+(?: --\S+)?)", usage, re.M))))


def linked_pages(page):
    return {(page.parent / path).resolve() for path, _ in LINK.findall(prose(page))} & set(MANUAL)


def test_the_readme_lists_every_page():
    assert linked_pages(ROOT / "README.md") == set(MANUAL)


def test_the_manual_stays_short():
    assert len(MANUAL) <= MOST_PAGES
    assert sum(len(page.read_text().split()) for page in MANUAL) <= MOST_WORDS


def test_pages_that_the_code_names_exist():
    folders = [build.parent for build in ROOT.glob("*/CMakeLists.txt")] + [ROOT / "tracer"]
    sources = {path for folder in folders for path in folder.rglob("*.[ch]")}
    named = set()
    for source in sources | {path for path in (ROOT / "scripts").iterdir() if path.is_file()}:
        text = re.sub(r'"\n\s*"', "", source.read_text())
        assert "in the manual" not in text, f"{source} should name the page"
        for heading, page in re.findall(r'(?:\\"([\w ]+)\\" in )?(?:docs|%s)/([\w/-]+\.md)', text):
            assert (DOCS / page).exists(), source
            assert not heading or anchor(heading) in anchors(DOCS / page), source
            named.add(page)
    assert {"limits.md", "internals/log-format.md"} <= named


def test_every_command_is_listed(ctrace):
    usage = ctrace.run("--help").stdout.decode()
    assert set(re.findall(r"^  (\w+)  ", usage, re.M)) == set(PAGE_OF)


@pytest.mark.parametrize("command", PAGE_OF)
def test_every_option_is_on_the_page_of_its_command_or_one_link_away(ctrace, command):
    options, page = options_of(ctrace, command), PAGE_OF[command]
    if command == "attach":  # whose page refers to that of record
        options -= options_of(ctrace, "record")
    manual = " ".join(near.read_text() for near in {page} | linked_pages(page))
    assert options or command == "dap"  # which has none
    assert options - set(OPTION.findall(manual)) == set()


@pytest.mark.parametrize("command", PAGE_OF)
def test_examples_use_only_options_that_exist(ctrace, command):
    example = re.compile(rf"(?:^ +|\$ |`)ctrace {command}\b([^`#|\n]*)", re.M)
    lines = [line for page in PAGES for line in example.findall(page.read_text())]
    used = set(OPTION.findall(" ".join(lines)))
    assert used - options_of(ctrace, command) <= {"--help", "-vv"}
