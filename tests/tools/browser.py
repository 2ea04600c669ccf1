"""Open a built report in headless Chromium. Run as a script, it saves screenshots of pages."""

import argparse
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
_ARTICLE_ALONE = """.bd-sidebar-primary, .bd-sidebar-secondary { display: none !important; }
.bd-article-container { max-width: 880px !important; }"""
_SETTLED = """() => [...document.querySelectorAll('figure.sw-chart')].every(
    figure => figure.dataset.drawn || !figure.clientWidth
) && [...document.querySelectorAll('.math')].every(maths => maths.querySelector('mjx-container'))"""
_REDRAWN = """async () => {
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    await Promise.all([...document.querySelectorAll('figure.sw-chart')].map(one => one.settled));
}"""


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def show(page: Page, file: Path) -> None:
    """Load a page with its solutions open, and wait for every chart and equation."""
    page.goto(file.resolve().as_uri(), timeout=120_000)
    page.evaluate("document.querySelectorAll('.sw-solution').forEach(one => one.open = true)")
    page.wait_for_function(_SETTLED, timeout=90_000)


def resize(page: Page, width: int) -> None:
    """Change the window's width, and wait for the charts to follow."""
    page.set_viewport_size({"width": width, "height": 900})
    page.evaluate(_REDRAWN)


def save_screenshots(page: Page, stem: Path, slice_height: int = 1900) -> Iterator[Path]:
    """The article from top to bottom, in slices that are short enough to read."""
    # The sidebars slide about while a whole page is captured.
    page.add_style_tag(content=_ARTICLE_ALONE)
    page.wait_for_timeout(700)
    box = page.locator("article.bd-article").bounding_box()
    assert box is not None
    for number, top in enumerate(range(0, int(box["height"]), slice_height), 1):
        clip = box | {"y": box["y"] + top, "height": min(slice_height, box["height"] - top)}
        path = stem.with_name(f"{stem.name}-{number}.png")
        page.screenshot(path=path, clip=clip, full_page=True, timeout=120_000)
        yield path


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path, metavar="PAGE.html")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    parser.add_argument("--width", type=int, default=1400)
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--text", action="store_true", help="print the prose and tables instead")
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    with chromium() as browser:
        tab = browser.new_page(
            viewport={"width": options.width, "height": 900},
            color_scheme="dark" if options.dark else "light",
        )
        tab.on("pageerror", lambda error: print("Script error:", error))
        for html in options.pages:
            show(tab, html)
            if options.text:
                print(tab.locator("article.bd-article").inner_text())
            else:
                print(*save_screenshots(tab, options.output / html.stem), sep="\n")
