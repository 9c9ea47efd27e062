"""Driving an exported page in a headless browser."""

import os
import shutil
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.wait import WebDriverWait

WIDE = (1400, 900)
SECONDS_TO_LOAD = 30
FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
)


def found(program: str) -> str:
    path = shutil.which(program)
    assert path, f"{program} is missing; scripts/install test installs it"
    return path


class Browser:
    """One window of Chromium, which shows one page at a time."""

    def __init__(self) -> None:
        options: Any = webdriver.ChromeOptions()
        options.binary_location = found("chromium")
        for flag in (*FLAGS, *(["--no-sandbox"] if os.geteuid() == 0 else [])):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver: Any = webdriver.Chrome(service=Service(found("chromedriver")), options=options)

    def close(self) -> None:
        self.driver.quit()

    def prepare(self, size: tuple[int, int], theme: str) -> None:
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False}
        scheme = {"name": "prefers-color-scheme", "value": theme}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [scheme]})

    def open(
        self,
        page: Path,
        step: int | None = None,
        size: tuple[int, int] = WIDE,
        theme: str = "light",
    ) -> None:
        self.driver.get("about:blank")
        self.prepare(size, theme)
        self.driver.get(page.resolve().as_uri() + ("" if step is None else f"#step={step}"))
        self.wait_until("document.body.dataset.state !== 'loading'")
        assert self.evaluate("document.body.dataset.state") == "ready", self.complaints()

    def evaluate(self, expression: str, *arguments: Any) -> Any:
        """The expression finds them in `arguments`. A promise is waited for."""
        return self.driver.execute_script(f"return {expression}", *arguments)

    def wait_until(self, expression: str) -> None:
        WebDriverWait(self.driver, SECONDS_TO_LOAD, 0.02).until(lambda _: self.evaluate(expression))

    def complaints(self) -> list[str]:
        """What the console has had to say since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")]

    @property
    def step(self) -> int:
        return int(self.evaluate("ctrace.trace.steps.number[ctrace.step]"))

    def go_to(self, step: int) -> None:
        self.evaluate("ctrace.goTo(ctrace.trace.stepNumbered(arguments[0]))", step)

    def press(self, *keys: str) -> None:
        actions: Any = ActionChains(self.driver, duration=0)  # type: ignore[no-untyped-call]
        actions.send_keys(*keys).perform()

    def find(self, selector: str) -> WebElement:
        element: WebElement = self.driver.find_element(By.CSS_SELECTOR, selector)
        return element

    def texts(self, selector: str) -> list[str]:
        everything = "[...document.querySelectorAll(arguments[0])].map((each) => each.textContent)"
        return list(self.evaluate(everything, selector))

    def screenshot(self, picture: Path) -> None:
        self.driver.save_screenshot(str(picture))
