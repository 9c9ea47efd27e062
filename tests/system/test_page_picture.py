"""The page's picture of memory."""

import pytest

from support.pages import PICTURES, STRUCTURES, arrows, boxes, current_values, visits
from support.places import PROGRAMS, ROOT

SHAPES, FAR = PROGRAMS / "shapes.c", STRUCTURES / "far_pointers.c"
LAPTOP = (1440, 900)

OUT_OF_SIGHT = """[...document.querySelectorAll('.box.object')].filter((box) => {
    const room = document.querySelector('#picture .pane-body').getBoundingClientRect();
    const { left, right, top, bottom } = box.querySelector('.outline').getBoundingClientRect();
    return left < room.left || right > room.right || top < room.top || bottom > room.bottom;
}).length"""

# The steps at which an arrow runs beneath an object that is neither its start nor its end.
HIDDEN_ARROWS = """[...Array(ctrace.trace.steps.count).keys()].filter((step) => {
    ctrace.goTo(step);
    const grounds = [...document.querySelectorAll('.ground:not(.frame)')].map(
        (ground) => [ground.dataset.key, ground.getBBox()]);
    return [...document.querySelectorAll('.arrow')].some(({ dataset, firstChild: line }) => {
        const length = line.getTotalLength();
        return Array.from({ length: length / 25 }, (_, i) => line.getPointAtLength(25 * i)).some(
            (at) => grounds.some(([key, { x, y, width, height }]) =>
                key !== dataset.from && key !== dataset.to &&
                at.x > x + 2 && at.x < x + width - 2 && at.y > y + 2 && at.y < y + height - 2));
    });
})"""


@pytest.fixture
def open_at(ctrace, build, browser, export_page):
    def open_page(source, mark, visit=0):
        ctrace.record(build(source))
        browser.open(export_page(), visits(ctrace, source, mark)[visit])

    return open_page


def links(browser, name):
    return {(arrow.start.texts[0], arrow.end.texts[0]) for arrow in arrows(browser, name)}


def test_a_list_is_a_row_whose_boxes_stay_while_it_is_reversed(browser, open_at):
    open_at(PICTURES / "reverse.c", "// built")
    row = sorted(boxes(browser, "object"), key=lambda box: box.x)
    assert [box.texts[0] for box in row] == list("12345")
    assert len({box.y for box in row}) == 1
    assert links(browser, "next") == set(zip("1234", "2345", strict=True))
    places = {box.key: (box.x, box.y) for box in row}
    for _ in range(30):
        browser.press("s")
        assert {box.key: (box.x, box.y) for box in boxes(browser, "object")} == places
    assert links(browser, "next") == set(zip("2345", "1234", strict=True))


def test_a_cycle_closes_and_an_object_is_one_box(browser, open_at):
    open_at(SHAPES, "// closed")
    assert links(browser, "next") == set(zip("012345", "123450", strict=True))
    assert len(boxes(browser, "object")) == 6
    assert len({box.y for box in boxes(browser, "object")}) == 1, "a typedef is no other type"
    assert arrows(browser, "first")[0].end == arrows(browser, "again")[0].end


def test_a_tree_hangs_from_its_root_and_grows_in_place(ctrace, browser, open_at):
    source = PICTURES / "tree.c"
    open_at(source, "// linked")
    places = {}
    for step in visits(ctrace, source, "// linked"):
        browser.go_to(step)
        for box in boxes(browser, "object"):
            assert places.setdefault(box.texts[0], (box.x, box.y)) == (box.x, box.y)
    assert sorted(places, key=places.get) == sorted(places)
    assert links(browser, "left") == {("50", "30"), ("30", "20"), ("40", "35")}
    assert all(each.end.y > each.start.y for each in arrows(browser, "right"))


def test_a_pointer_into_an_array_points_at_its_element(browser, open_at):
    open_at(SHAPES, "// pointed")
    (array,) = boxes(browser, "object")
    found = [(each.end, each.element) for name in ("near", "far") for each in arrows(browser, name)]
    assert found == [(array, "2"), (array, "300")]
    assert "77" in array.texts


def test_a_callers_array_shows_what_the_callee_wrote(browser, open_at):
    open_at(SHAPES, "// after the bump")
    (arrow,) = arrows(browser, "counter")
    assert (arrow.end.kind, arrow.element, arrow.end.texts[:3]) == (
        "variable",
        "1",
        ["5", "7", "7"],
    )
    assert browser.texts(".slot.wrote .content") == ["7"]


def test_a_thread_is_not_shown_what_another_will_write(browser, open_at):
    open_at(PROGRAMS / "changed_later.c", "// looked")
    assert [box.texts[0] for box in boxes(browser, "object")] == ["3", "2", "1"]


def test_the_current_object_of_a_large_structure_stays_in_sight(
    ctrace, build, browser, export_page
):
    source = ROOT / "bench/programs/pointers.c"
    ctrace.record(build(source), "600")
    browser.open(export_page(), visits(ctrace, source, "if (account->number == number)")[-1])
    (arrow,) = arrows(browser, "account")
    assert len(boxes(browser, "object")) < 9
    assert arrow.end.x < 700


def test_dangling_pointers_lead_to_one_freed_box(browser, open_at):
    open_at(PICTURES / "dangling.c", "// used", 1)
    (freed,) = boxes(browser, "dangling")
    assert [each.end for name in ("running", "at", "next") for each in arrows(browser, name)] == [
        freed
    ] * 3
    assert browser.texts(".dangling .slot text") == ["✖ freed", "line 21"]


@pytest.mark.parametrize(("name", "count"), [("avl.c", 60), ("red_black.c", 12)])
def test_a_tree_is_a_whole_tree_after_each_insertion(
    ctrace, build, browser, export_page, name, count
):
    ctrace.record(build(STRUCTURES / name), str(count))
    browser.open(export_page(), size=LAPTOP)
    steps = visits(ctrace, STRUCTURES / name, "// balanced")
    for size, step in [*enumerate(steps, 1)][1:12] + [(count, steps[-1])]:
        browser.go_to(step)
        lefts, rights = arrows(browser, "left"), arrows(browser, "right")
        assert len(lefts + rights) == size - 1
        assert all(each.end.y > each.start.y for each in lefts + rights)
        assert all(each.end.x < each.start.x for each in lefts)
        assert all(each.end.x > each.start.x for each in rights)
        assert browser.evaluate(OUT_OF_SIGHT) == 0


def test_a_tree_turns_with_its_rotation_and_names_its_nodes(ctrace, browser, open_at):
    source = STRUCTURES / "avl.c"
    open_at(source, "// turned")
    for step in visits(ctrace, source, "// turned"):
        browser.go_to(step - 2)
        assert arrows(browser, "top")[0].end.y < arrows(browser, "child")[0].end.y
        browser.go_to(step)
        assert arrows(browser, "top")[0].end.y > arrows(browser, "child")[0].end.y
        assert sorted(browser.texts(".names")) == ["child", "top"]


@pytest.mark.parametrize("name", ["list.c", "avl.c"])
def test_arrows_go_round_the_boxes(ctrace, build, browser, export_page, name):
    ctrace.record(build(STRUCTURES / name))
    browser.open(export_page())
    assert browser.evaluate(HIDDEN_ARROWS) == []


def test_a_sort_shows_its_indexes_and_its_bounds(browser, open_at):
    open_at(STRUCTURES / "quicksort.c", "if (items[at]", 30)
    at = {name: int(current_values(browser)[name]) for name in ("low", "split", "at", "high")}
    heads = browser.texts(".variable .slot .small")
    assert all(name in heads[index].split(",") for name, index in at.items())
    assert len(browser.texts(".outside")) == 20 - (at["high"] - at["low"] + 1) > 0


def test_a_pointer_far_into_a_long_array_has_its_neighbours(browser, open_at):
    open_at(FAR, "// far")
    (arrow,) = arrows(browser, "far")
    assert (arrow.element, browser.texts(".slot.wrote text")) == ("30003", ["30004", "7"])
    assert current_values(browser)["far"].startswith("&[0, 7, 0,")
    assert current_values(browser)["far"].endswith("... 19984 more]")


def test_a_freed_block_is_one_box_and_a_union_gives_no_type(ctrace, browser, open_at):
    open_at(FAR, "// freed")
    (freed,) = boxes(browser, "dangling")
    assert arrows(browser, "block")[0].end == arrows(browser, "middle")[0].end == freed
    browser.go_to(visits(ctrace, FAR, "// small")[0])
    assert browser.texts(".object .type") == ["struct small"]


def test_references_lead_into_containers_and_a_map_has_its_keys(browser, open_at):
    open_at(STRUCTURES / "references.cpp", "// bumped", 1)
    assert browser.texts(".aimed .content") == ["141"]
    assert {"[1815]", "[1912]"} <= set(browser.texts(".label"))


def test_without_a_log_a_caller_is_marked_as_last_seen(ctrace, build, browser, export_page):
    ctrace.record(build(SHAPES))
    (ctrace.folder / "run.ctrace").unlink()
    browser.open(export_page(), visits(ctrace, SHAPES, "// after the bump")[0])
    assert browser.texts(".variable .stale .content") == ["5", "6", "7"]
