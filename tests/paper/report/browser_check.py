"""The report in Chromium, opened from its file. `make test-browser` runs this; it never skips."""

import io
import os
import shutil
import zipfile
from contextlib import contextmanager

import matplotlib as mpl
import pytest
from checkouts import Checkout
from paper.report import own_study
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from repsys.paper.claims.catalogue import CLAIMS
from repsys.plotting.style import SCALES

CURVES = {"kind": "simulate", "p": [0.5, 0.7, 0.9], "q": 0.7, "runs": 200}  # figures 3 and 4
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("report") / "a checkout")
    own_study.set_up(checkout, simulate_curves=CURVES)
    checkout.snakemake()
    return checkout


@pytest.fixture(scope="module")
def browser():
    program = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert program, "Install Chromium (Debian: apt-get install chromium), or set CHROMIUM."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def opened(run, browser, tmp_path):
    """Opens a copy of the page, far from its run. It may load nothing else, and log nothing."""

    @contextmanager
    def open_page(**settings):
        address = shutil.copy(run.results / "report.html", tmp_path / "alone.html").as_uri()
        requests, messages = [], []
        with browser.new_context(offline=True, **settings) as context:
            page = context.new_page()
            page.on("request", lambda request: requests.append(request.url))
            page.on("console", lambda message: messages.append(message.text))
            page.on("pageerror", messages.append)
            page.set_default_timeout(20_000)
            page.goto(address)
            yield page
        assert [url for url in requests if not url.startswith("data:")] == [address]
        assert messages == []

    return open_page


def place_of(picture, colour):
    """The middle of the pixels that have this colour on the screen, in the first panel."""
    shot = Image.open(io.BytesIO(picture.screenshot(scale="css"))).convert("RGB")
    wanted = [(x, y) for x in range(int(0.38 * shot.width)) for y in range(shot.height)]
    wanted = [place for place in wanted if shot.getpixel(place) == colour]
    x, y = sorted(wanted)[len(wanted) // 2]
    return {"x": x, "y": y}


def cell_of_the_map(run, page):
    """A row whose colour is that of no other row, the map's picture, and the cell's place in it."""
    table, scale = run.table("plane"), SCALES["error"]
    colours = (255 * mpl.colormaps[scale.colours](table.error / scale.high)[:, :3]).round().tolist()
    row = next(row for row in range(24, len(table)) if colours.count(colours[row]) == 1)
    picture = page.locator("#study_plane .picture")
    return table.iloc[row], picture, place_of(picture, tuple(colours[row]))


def shown_numbers(page):
    return [float(it) for it in page.locator("#tooltip .value").inner_text().split(" ± ")]


def test_a_hovered_cell_and_a_hovered_point_show_the_table_s_values(run, opened):
    with opened() as page:
        row, picture, place = cell_of_the_map(run, page)
        picture.hover(position=place)
        assert shown_numbers(page) == [pytest.approx(row.error, rel=1e-3)]
        expect(page.locator("#tooltip code")).to_contain_text(f"cavity --p {row.p} --q {row.q} ")

        picture = page.locator("#fig04_bp_against_majority .picture")
        (layer, *_) = page.evaluate("figures.fig04_bp_against_majority")
        frame, (x, y) = picture.bounding_box(), layer["points"][2][0]
        picture.hover(position={"x": frame["width"] * x / 1e4, "y": frame["height"] * y / 1e4 + 4})
        row = run.table("simulate_curves").iloc[2]
        assert shown_numbers(page) == pytest.approx([row.error, row.error_se], abs=5e-5)
        page.locator("h1").hover()
        expect(page.locator("#tooltip")).to_be_hidden()


def test_on_a_phone_a_tap_shows_a_cell_and_nothing_is_too_wide(run, opened):
    with opened(**PHONE) as page:
        row, picture, place = cell_of_the_map(run, page)
        picture.tap(position=place)
        assert shown_numbers(page) == [pytest.approx(row.error, rel=1e-3)]
        page.locator("#tooltip button").tap()
        expect(page.locator("#tooltip button")).not_to_have_text("Copy the command")
        page.evaluate("document.querySelectorAll('details').forEach(it => it.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.locator("h1").tap()
        expect(page.locator("#tooltip")).to_be_hidden()


def test_without_javascript_it_reads_unfolds_and_gives_its_files(run, opened):
    with opened(java_script_enabled=False) as page:
        expect(page.locator(".claim")).to_have_count(len(CLAIMS))
        expect(page.locator(".hint")).to_be_hidden()
        expect(page.locator("#study_mine .introduction")).to_contain_text(own_study.TEXT)
        claim = page.locator(".block:has(#fig04_bp_against_majority) .claim")
        expect(claim.get_by_text("Criterion")).to_be_hidden()
        claim.locator("summary").click()
        expect(claim.get_by_text("Criterion")).to_be_visible()

        files = []
        for link in page.locator("#study_mine .downloads a").all():
            with page.expect_download() as download:
                link.click()
            files.append(download.value.path())
        pdf, data = files
        assert pdf.read_bytes() == (run.results / "figures/study_mine.pdf").read_bytes()
        assert (
            zipfile.ZipFile(data).read("mine.csv") == (run.results / "tables/mine.csv").read_bytes()
        )
