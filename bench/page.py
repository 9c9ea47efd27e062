"""The size of a page, the time until it is drawn, and the time of a move."""

import shutil
import statistics
import subprocess
import time

from bench.recording import CTRACE, record_command
from bench.settings import Settings
from bench.timing import MEGABYTE, seconds_to_run
from bench.workloads import WORKLOADS
from support.browser import Browser

STEPS = {"scalar": 1_000_000, "recursion": 1_000_000, "pointers": 1_000_000, "duktape": 1_000_000}
MOVES = 200

# Reading a size makes the browser lay the page out. Seeded, so that each run makes the same moves.
TIME_MOVES = """(async ([count, isJump]) => {
    const times = [];
    for (let i = 0, seed = 1; i < count; i++) {
        seed = (seed * 48271) % 2147483647;
        await new Promise(requestAnimationFrame);
        const start = performance.now();
        ctrace.goTo((isJump ? seed : ctrace.step + 1) % ctrace.trace.steps.count);
        await null;
        document.body.offsetHeight;
        times.push(performance.now() - start);
    }
    return times;
})(arguments)"""


def moves_text(browser: Browser, is_jump: bool) -> str:
    times = browser.evaluate(TIME_MOVES, MOVES, is_jump)
    most = statistics.quantiles(times, n=20)[-1]
    return f"{statistics.median(times):.0f}/{most:.0f}/{max(times):.0f}"


def pages(settings: Settings) -> None:
    folder, page = settings.folder / "stored", settings.folder / "page.html"
    print(f"Pages of traces with default options. Of {MOVES} moves: median/95%/slowest, in ms.")
    heads = ("steps", "export s", "MB", "open s", "jump", "step")
    print(f"{'':<10}" + "".join(f"{head:>11}" for head in heads))
    browser = Browser()
    try:
        for name, steps in STEPS.items():
            options = ["-o", str(folder), "--compress", "--fuel", str(steps)]
            command = record_command(WORKLOADS[name](settings.folder), options)
            subprocess.run(command, capture_output=True, check=True)
            exporting = seconds_to_run([CTRACE, "export", "html", str(folder), "-o", str(page)])
            shutil.rmtree(folder)
            start = time.perf_counter()
            browser.open(page)
            opening = time.perf_counter() - start
            figures = (exporting, page.stat().st_size / MEGABYTE, opening)
            cells = [f"{steps:,}", *(f"{figure:.1f}" for figure in figures)]
            cells += [moves_text(browser, True), moves_text(browser, False)]
            print(f"{name:<10}" + "".join(f"{cell:>11}" for cell in cells), flush=True)
    finally:
        browser.close()
