"""Opens a report from disk in headless Chromium, and works it with real keys and a real pointer.

Usage: report_in_browser.py TESSERA [FOLDER_FOR_SCREENSHOTS]
"""

import base64
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from PIL import Image, ImageDraw

TESSERA = str(Path(sys.argv[1]).resolve())
SCREENSHOTS = Path(sys.argv[2]) if len(sys.argv) > 2 else None
SKIPPED = 77
BROWSERS = ("chromium", "google-chrome", "chromium-browser", "microsoft-edge")
ODD_NAME = "<img src=x onerror=alert(1)> &amp; \"it's\".png"
WAS, IS, SPECK = (20, 90, 200), (40, 160, 70), (255, 0, 255)


def find_browser() -> str | None:
    """A snap cannot see the report in /tmp, and Ubuntu's packages are only scripts that start one."""
    for name in BROWSERS:
        if path := shutil.which(name):
            with open(path, "rb") as program:
                if Path(path).resolve().name != "snap" and b"/snap/bin/" not in program.read(4096):
                    return path
    return None


BROWSER = os.environ.get("TESSERA_BROWSER") or find_browser() or ""


class Browser:
    """Speaks the DevTools protocol over a pair of pipes, so that it needs no driver and opens no port."""

    def __init__(self, profile: Path) -> None:
        # Chromium reads descriptor 3 and writes descriptor 4. Its sandbox does not start as root.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", BROWSER, "--headless",
             "--disable-gpu", "--disable-dev-shm-usage", "--disable-background-networking",
             "--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe", f"--user-data-dir={profile}",
             *(["--no-sandbox"] if os.geteuid() == 0 else [])],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.unread = b""
        self.events: list[dict] = []
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Network"):
            self.call(f"{domain}.enable")
        self.call("Emulation.setDeviceMetricsOverride", width=1200, height=640, deviceScaleFactor=1,
                  mobile=False)

    def receive(self) -> dict:
        assert self.process.stdout
        while b"\0" not in self.unread:
            more = os.read(self.process.stdout.fileno(), 1 << 16)
            if not more:
                raise EOFError("Chromium has ended")
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def call(self, method: str, **params: Any) -> dict:
        assert self.process.stdin
        request = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while "id" not in (message := self.receive()):
            self.events.append(message)
        assert "result" in message, message
        return message["result"]

    def value(self, script: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def open(self, page: Path) -> None:
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        while all(event["method"] != "Page.loadEventFired" for event in self.events):
            self.events.append(self.receive())

    def texts(self, selector: str) -> list[str]:
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})].map(e => e.textContent)")

    def press(self, *keys: str) -> None:
        for key in keys:
            self.call("Input.dispatchKeyEvent", type="keyDown", key=key, text="\r" if key == "Enter" else "",
                      windowsVirtualKeyCode={"Tab": 9, "Enter": 13}.get(key, 0))
            self.call("Input.dispatchKeyEvent", type="keyUp", key=key)

    def panes(self, title: str) -> list[Image.Image]:
        """What is really on the screen inside each pane."""
        self.value("Promise.all([...document.images].map(image => image.decode()))"
                   ".then(() => new Promise(requestAnimationFrame))")
        png = base64.b64decode(self.call("Page.captureScreenshot")["data"])
        screen = Image.open(io.BytesIO(png)).convert("RGB")
        if SCREENSHOTS:
            SCREENSHOTS.mkdir(parents=True, exist_ok=True)
            screen.save(SCREENSHOTS / f"{title}.png")
        return [screen.crop((box["left"] + 2, box["top"] + 2, box["right"] - 2, box["bottom"] - 2))
                for box in self.boxes(".pane")]

    def boxes(self, selector: str) -> list[dict]:
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})]"
                          ".map(e => e.getBoundingClientRect().toJSON())")

    def close(self) -> None:
        # It ends when its input does.
        self.process.communicate(timeout=60)


def count(image: Image.Image, color: tuple[int, int, int]) -> int:
    return sum(times for times, found in image.getcolors(image.width * image.height) if found == color)


def write_pictures(folder: Path) -> None:
    def save(name: str, color: tuple[int, int, int], speck: bool = False) -> None:
        image = Image.new("RGB", (96, 54), color)
        ImageDraw.Draw(image).ellipse((4, 4, 20, 20), fill="white")
        if speck:
            image.putpixel((60, 30), SPECK)
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        image.save(folder / name)

    for name in ("a-same.png", "anim/0000.png", "anim/0005.png", "anim/0010.png", "colour.png", ODD_NAME):
        save(f"old/{name}", WAS)
        save(f"new/{name}", IS if name == "colour.png" else WAS, speck=name == "anim/0005.png")
    save("old/gone.png", WAS)


class ReportTest(unittest.TestCase):
    folder: Path
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(tempfile.mkdtemp(prefix="tessera-test-"))
        cls.addClassCleanup(shutil.rmtree, cls.folder, ignore_errors=True)
        write_pictures(cls.folder)
        run = subprocess.run([TESSERA, "compare", "old", "new", "--report", "made", "--junit", "junit.xml"],
                             cwd=cls.folder, capture_output=True)
        assert run.returncode == 1, run
        # A report is downloaded from a CI server, far from the pictures it was made of.
        (cls.folder / "made").rename(cls.folder / "moved #1 100%")
        for side in ("old", "new"):
            shutil.rmtree(cls.folder / side)
        cls.browser = Browser(cls.folder / "profile")
        cls.addClassCleanup(cls.browser.close)

    def setUp(self) -> None:
        self.browser.open(self.folder / "moved #1 100%" / "index.html")

    def tearDown(self) -> None:
        for event in self.browser.events:
            self.assertNotIn(event["method"], ("Runtime.exceptionThrown", "Page.javascriptDialogOpening"))
            if event["method"] == "Network.requestWillBeSent":
                self.assertRegex(event["params"]["request"]["url"], "^(file|data):")

    def test_failures_come_first_with_all_three_pictures(self) -> None:
        self.assertEqual(self.browser.texts("#list .verdict"), ["different"] * 2 + ["missing"] + ["same"] * 4)
        expected, actual, difference = self.browser.panes("all")
        self.assertEqual(count(expected, SPECK), 0)
        self.assertGreater(count(actual, SPECK), 0)
        self.assertEqual(count(difference, (255, 0, 0)), count(actual, SPECK))

    def test_names_stay_text(self) -> None:
        self.browser.press(*["ArrowDown"] * 3)
        self.assertEqual(self.browser.texts("#name"), [ODD_NAME])
        self.assertEqual(self.browser.texts("nav img, header img"), [])
        cases = ElementTree.parse(self.folder / "junit.xml").iter("testcase")
        self.assertIn(ODD_NAME, [case.get("name") for case in cases])

    def test_zoom_shows_a_pixel_as_a_crisp_square(self) -> None:
        self.browser.press("5", "d", "+", "+")
        self.assertEqual(self.browser.texts("#zoom"), ["6400%"])
        [pane] = self.browser.panes("zoom")
        self.assertEqual(count(pane, SPECK), 64 * 64)
        self.assertEqual(count(pane, WAS), pane.width * pane.height - 64 * 64)

    def test_slider_follows_keys_and_pointer(self) -> None:
        def share_of_expected() -> float:
            [pane] = self.browser.panes("slider")
            return count(pane, WAS) / (count(pane, WAS) + count(pane, IS))

        self.browser.press("ArrowDown", "2")
        self.assertAlmostEqual(share_of_expected(), 0.5, delta=0.05)
        self.browser.press(*"]]]]")
        self.assertAlmostEqual(share_of_expected(), 0.7, delta=0.05)
        [divider], [pane] = self.browser.boxes(".divider"), self.browser.boxes(".pane")
        quarter = pane["left"] + pane["width"] / 4
        for kind, x in (("Pressed", divider["left"] + 7), ("Moved", quarter), ("Released", quarter)):
            self.browser.call("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=divider["top"] + 50,
                              button="left", buttons=int(kind != "Released"), clickCount=1)
        self.assertAlmostEqual(share_of_expected(), 0.2, delta=0.05)

    def test_blink_shows_each_picture_in_turn(self) -> None:
        self.browser.press("ArrowDown", "3")
        seen: set[object] = set()
        deadline = time.monotonic() + 60
        while len(seen) < 2 and time.monotonic() < deadline:
            [pane] = self.browser.panes("blink")
            seen.add(pane.getpixel((pane.width // 2, pane.height // 2)))
        self.assertEqual(seen, {WAS, IS})

    def test_arrows_step_through_the_frames_in_their_order(self) -> None:
        for key, frame in (("ArrowRight", 10), ("ArrowRight", 10), ("ArrowLeft", 5), ("ArrowLeft", 0)):
            self.browser.press(key)
            self.assertEqual(self.browser.texts("#name"), [f"anim/{frame:04}.png"])

    def test_tab_and_enter_choose_a_picture(self) -> None:
        self.browser.press("Tab")
        while self.browser.texts(":focus") != ["missinggone.png"]:
            self.assertTrue(self.browser.texts("#list :focus"))
            self.browser.press("Tab")
        self.browser.press("Enter")
        expected, actual, _ = self.browser.panes("missing")
        self.assertEqual(self.browser.texts("#message"), ["only in old"])
        self.assertEqual((count(expected, WAS) > 0, count(actual, WAS)), (True, 0))


if __name__ == "__main__":
    if not BROWSER:
        print("This needs Chromium, Chrome or Edge, and not as a snap. TESSERA_BROWSER can name one.")
        sys.exit(SKIPPED)
    unittest.main(argv=sys.argv[:1])
