"""The manual's links lead somewhere, and it has every option."""

import re

import pytest

from support.places import ROOT

DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("*.md")), ROOT / "testprogs/README.md", *sorted(DOCS.glob("*.md"))]
LINK = re.compile(r"\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)")
OPTION = re.compile(r"(?<![\w-])--?[a-z][a-z-]*")
COMMANDS = dict(re.findall(r"^\| `ctrace (\w+)(.*)", (DOCS / "commands.md").read_text(), re.M))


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


def test_the_readme_lists_every_page():
    linked = {ROOT / path for path, _ in LINK.findall(prose(ROOT / "README.md"))}
    assert set(DOCS.glob("*.md")) - linked == set()


def test_pages_that_the_code_names_exist():
    folders = ("cli", "dwarf", "log", "query", "reader", "run", "tracer", "values", "writer")
    for source in (path for folder in folders for path in (ROOT / folder).rglob("*.[ch]")):
        text = re.sub(r'"\n\s*"', "", source.read_text())
        assert "in the manual" not in text, f"{source} should name the page"
        for heading, page in re.findall(r'(?:\\"([\w ]+)\\" in )?docs/([\w-]+\.md)', text):
            assert (DOCS / page).exists(), source
            assert not heading or anchor(heading) in anchors(DOCS / page), source


def test_every_command_is_listed(ctrace):
    usage = ctrace.run("--help").stdout.decode()
    assert set(re.findall(r"^  (\w+)  ", usage, re.M)) == set(COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_on_the_pages_of_its_command(ctrace, command):
    usage = ctrace.run(command, "--help").stdout.decode()
    options = set(OPTION.findall(" ".join(re.findall(r"^  (-\S+(?: --\S+)?)", usage, re.M))))
    pages = ["commands.md", *(path for path, _ in LINK.findall(COMMANDS[command]))]
    manual = " ".join((DOCS / page).read_text() for page in pages)
    assert options or command == "dap"  # which has none
    assert options - set(OPTION.findall(manual)) == set()
