"""Reading a report: its data, and its pages in headless Chromium."""

import csv
import gzip
import json
import os
import re
import shutil
from base64 import b64decode
from contextlib import contextmanager
from urllib.parse import urlencode

import pytest
import yaml

from projects import btests

LAPTOP, PHONE = 1280, 360


def run_on_files(folder, inputs, settings):
    for name, rows in inputs.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    (folder / "settings.yml").write_text(yaml.safe_dump(settings))
    files = [f"{name}={folder / name}.csv" for name in inputs]
    printed = btests("run", "--config", folder / "settings.yml", "--out", folder / "out", "--input", *files)
    assert str(folder / "out" / "report.html") in printed
    return folder / "out" / "report.html"


def data_of(path):
    packed = re.search(r'type="application/gzip">(.*?)<', path.read_text(encoding="utf-8"))[1]
    return json.loads(gzip.decompress(b64decode(packed)))


@contextmanager
def chromium():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@contextmanager
def opened(browser, path, width=LAPTOP):
    """An open report. Any console message, script error or request fails the test."""
    # West of Greenwich, a date read as midnight UTC would slip back a day.
    context = browser.new_context(viewport={"width": width, "height": 800}, timezone_id="America/Los_Angeles")
    page, complaints, requests = context.new_page(), [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    try:
        page.goto(path.as_uri())
        page.wait_for_selector("main[data-address]")
        yield Reader(page)
    finally:
        context.close()
        assert complaints == []
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [path.as_uri()]


class Reader:
    def __init__(self, page):
        self.page = page

    def go(self, view, **parameters):
        self.page.evaluate("address => location.hash = address", f"{view}?{urlencode(parameters)}")
        return self.settled()

    def click(self, link):
        self.page.get_by_role("link", name=link, exact=True).first.click()
        return self.settled()

    def choose(self, label, containing):
        select = self.page.get_by_label(label, exact=True)
        texts = select.locator("option").all_inner_texts()
        select.select_option(index=next(index for index, text in enumerate(texts) if containing in text))

    def settled(self):
        address = self.page.evaluate("location.hash")
        self.page.wait_for_selector(f"main[data-address={json.dumps(address)}]")
        return self

    def tabs(self):
        return self.page.locator("nav a").all_inner_texts()

    def card(self, title):
        return self.page.locator("section").filter(has=self.page.locator("h2", has_text=title))

    def text(self, selector="main"):
        return _plain(self.page.locator(selector).first.inner_text())

    def rows(self, title):
        cells = "rows => rows.map(row => [...row.cells].map(cell => cell.innerText))"
        rows = self.card(title).locator("tbody tr").evaluate_all(cells)
        return [[_plain(cell) for cell in row] for row in rows]

    def waterfall(self, title):
        """Each step's words, evidence and running probability."""
        return [[words, evidence, probability] for words, evidence, _, probability in self.rows(title)]

    def bars(self, title):
        """Where each bar of a waterfall starts and ends, as shares of its axis."""
        measured = """bars => bars.map(bar => {
            const [own, axis] = [bar, bar.parentElement].map(element => element.getBoundingClientRect());
            return [own.left, own.right].map(edge => (edge - axis.left) / axis.width);
        })"""
        return self.card(title).locator(".track i:last-child").evaluate_all(measured)

    def chart(self, description):
        """What Chart.js has drawn: its labels, and each series by name."""
        drawn = """canvas => {
            const {labels, datasets} = Chart.getChart(canvas).data;
            return {labels, ...Object.fromEntries(datasets.map(series => [series.label, series.data]))};
        }"""
        return self.page.get_by_role("img", name=description).evaluate(drawn)

    def saved_csv(self, title):
        with self.page.expect_download() as download:
            self.card(title).get_by_role("button", name="Save as CSV").click()
        with download.value.path().open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def check_every_view(self, entities=()):
        """Open each view, and return their text."""
        texts = [self.click(tab).checked_text() for tab in self.tabs()]
        return "\n".join(texts + [self.go("entity", id=entity).checked_text() for entity in entities])

    def checked_text(self):
        text = self.text()
        assert not re.search(r"\b(undefined|null|NaN|Infinity)\b|\[object", text), text
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), text
        assert self.page.locator("main :is(img, script, tbody:empty)").count() == 0, text
        return text


def _plain(text):
    return " ".join(text.split()).replace("−", "-")
