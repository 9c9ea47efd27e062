"""Driving an exported page in headless Firefox. Debian has no geckodriver, so Selenium's commands
go straight to Firefox's own server, Marionette."""

import json
import socket
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

from support.browser import SECONDS_TO_LOAD, Browser, found

COMMANDS = {
    "newSession": "NewSession",
    "get": "Navigate",
    "goBack": "Back",
    "w3cExecuteScript": "ExecuteScript",
    "findElement": "FindElement",
    "clickElement": "ElementClick",
    "getElementText": "GetElementText",
    "actions": "PerformActions",
    "setWindowRect": "SetWindowRect",
    "screenshot": "TakeScreenshot",
}
KEEP_ERRORS = (
    "window.errors ??= (addEventListener('error', (each) => errors.push(each.message)), [])"
)


class Marionette:
    def __init__(self, port: int) -> None:
        with socket.create_connection(("127.0.0.1", port), timeout=2 * SECONDS_TO_LOAD) as link:
            self.stream = link.makefile("rwb")
        self.receive()

    def receive(self) -> Any:
        length = b""
        while (byte := self.stream.read(1)) != b":":
            assert byte, "Firefox has gone"
            length += byte
        return json.loads(self.stream.read(int(length)))

    def execute(self, command: str, parameters: dict[str, Any]) -> dict[str, Any]:
        given = {} if command == "newSession" else parameters
        message = json.dumps([0, 1, f"WebDriver:{COMMANDS[command]}", given]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        assert not error, error
        return {"value": result if command == "newSession" else (result or {}).get("value")}


class Firefox(Browser):
    def __init__(self) -> None:
        self.profile = tempfile.TemporaryDirectory(prefix="ctrace-firefox-")
        folder = Path(self.profile.name)
        (folder / "user.js").write_text('user_pref("marionette.port", 0);\n')
        self.process = subprocess.Popen(
            [found("firefox-esr"), "--headless", "--marionette", "--profile", folder],
            env={"HOME": str(folder), "PATH": "/usr/bin:/bin"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        port = folder / "MarionetteActivePort"
        try:
            waiting: Any = WebDriverWait(None, 2 * SECONDS_TO_LOAD, 0.05)
            self.link = Marionette(int(waiting.until(lambda _: port.exists() and port.read_text())))
            remote: Any = webdriver.Remote
            self.driver = remote(self.link, options=webdriver.FirefoxOptions())
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()
        self.profile.cleanup()

    def close(self) -> None:
        self.link.stream.close()
        self.stop()

    def prepare(self, size: tuple[int, int], theme: str) -> None:
        assert theme == "light", "only Chromium can be told the system's theme"
        width, height = self.evaluate("[outerWidth - innerWidth, outerHeight - innerHeight]")
        self.driver.set_window_rect(width=size[0] + width, height=size[1] + height)

    def evaluate(self, expression: str, *arguments: Any) -> Any:
        return super().evaluate(f"({KEEP_ERRORS}, {expression})", *arguments)

    def complaints(self) -> list[str]:
        """Only the errors of the present page's script."""
        return list(self.evaluate("errors.splice(0)"))
