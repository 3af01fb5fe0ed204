"""The page in Chromium. Every wait is for a state of the page, never for a time."""

import html
import json
import re
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from littoral.sites.request import to_place
from tools.planner import CURRENT

PATIENCE = 180_000  # ms
FAILED = '#results[data-state="failed"]'
MARKUP = "<img src=x onerror=alert(1)>"
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def context(browser):
    """One window, which costs Chromium seconds to open. The page keeps its state by tab, and each test has its own."""
    context = browser.new_context()
    context.set_default_timeout(PATIENCE)
    context.new_page()  # the window would close with its last tab
    yield context
    context.close()


@pytest.fixture
def opened(context, address):
    """Opens the page, and afterwards checks that it gave no error, dialogue or outside request."""
    events = []

    def open_page(width=1280, prepare=lambda page: None):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        for kind in ("pageerror", "dialog"):
            page.on(kind, lambda event: events.append(event))
        page.on("console", lambda it: it.type in ("error", "warning") and events.append(it.text))
        page.on("request", lambda it: it.url.removeprefix("blob:").startswith(address) or events.append(it.url))
        prepare(page)
        page.goto(address)
        page.wait_for_selector("#seeding")
        return page

    yield open_page
    for page in context.pages[1:]:
        page.close()
    assert events == []


def type_place(page, latitude="60.3", longitude="4.9", then=CURRENT):
    page.fill("#latitude", latitude)
    page.fill("#longitude", longitude)
    page.wait_for_selector(then)


def unfold(page, title):
    page.click(f"#design > details > summary:has-text('{title}')")


def add_file(page, kind, name, text):
    page.set_input_files(f"#add-{kind}", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def card(page, name):
    page.wait_for_selector(CURRENT)
    return float(page.inner_text(f"[data-card={name}] strong").replace(",", ""))


def download(page, what):
    with page.expect_download() as started:
        page.click(f"#download-{what}")
    return Path(started.value.path())


def tab_to(page, name):
    for _ in range(80):
        if name in page.evaluate("[document.activeElement.id, document.activeElement.innerText]"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"the keyboard does not reach {name}")


def test_from_a_place_on_the_map_to_the_downloads(opened, command, logger_text):
    page = opened()
    expect(page.locator("#map-credit")).to_contain_text("Natural Earth")
    box = page.locator("#map").bounding_box()
    # The whole world is as wide as the map, and 30 N (31.5 in Mercator's degrees) is at its middle; 60 N is 75.5.
    degree = box["width"] / 360
    page.click("#map", position={"x": box["width"] / 2 + 2 * degree, "y": box["height"] / 2 - 44 * degree})
    page.wait_for_selector(CURRENT)
    assert float(page.input_value("#latitude")) == pytest.approx(60, abs=1)
    assert float(page.input_value("#longitude")) == pytest.approx(2, abs=1.5)

    page.click("text=Add your costs")
    assert set(page.eval_on_selector_all("#money input:not(#currency)", "all => all.map(it => it.value)")) == {""}
    page.click("#seed-use")
    page.fill("#running", "9000")
    page.fill("#seeding", "2023-10-15")
    page.fill("#harvest", "2024-03-30")
    unfold(page, "Logger files")
    add_file(page, "logger", "north line.csv", logger_text)
    expect(page.locator("#loggers .problem")).to_contain_text("ambiguous")
    page.select_option("#logger-1-date_order", "month_first")
    page.wait_for_selector(CURRENT)
    expect(page.locator("#inputs .input").first).to_contain_text(re.compile("Temperature.*yours north line.csv"))
    before = card(page, "harvest")
    unfold(page, "Sample of the crop")
    add_file(page, "sample", "blades.csv", "date,blade length (cm)\n2024-03-01,95\n2024-03-01,85\n")
    expect(page.locator("#sample-result")).to_contain_text("90 cm")
    assert card(page, "harvest") > before
    assert page.locator(".chart .scatterlayer").count() == 3

    zipfile.ZipFile(download(page, "scenario")).extractall("farm")
    assert command("run", "farm/scenario.yaml", "-o", "out")[0] == 0
    summary = json.loads(Path("out/summary.json").read_text("utf-8"))
    assert page.inner_text("#answer").startswith(f"{summary['answer']} That price leaves out")
    names = {"harvest": "harvest, fresh", "nitrogen": "nitrogen removed from", "break-even": "break-even price"}
    for shown, name in names.items():
        value = next(it["value"] for it in summary["figures"] if it["name"].startswith(name))
        assert card(page, shown) == float(f"{value:.3g}")


def test_by_keyboard_alone_at_the_width_of_a_phone(opened):
    page = opened(360)
    tab_to(page, "map")
    # 20 pixels north of the middle and twice 3 to the west is off Brittany.
    for key in ("ArrowUp", "+", "-", "Shift+ArrowLeft", "Shift+ArrowLeft", "Enter"):
        page.keyboard.press(key)
    page.wait_for_selector(CURRENT)
    degree = page.locator("#map").bounding_box()["width"] / 360
    assert float(page.input_value("#longitude")) == pytest.approx(-6 / degree, abs=0.1)
    tab_to(page, "seeding")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("ArrowRight")
    expect(page.locator(f"{CURRENT} #title")).to_contain_text("mussel")
    tab_to(page, "Add your costs")
    page.keyboard.press("Enter")
    page.keyboard.type("2,5")
    expect(page.locator(f"{CURRENT} #costs")).to_contain_text("12,500 USD/yr")  # on 5,000 m of dropper
    tab_to(page, "pin")
    page.keyboard.press("Enter")
    tab_to(page, "download-report")
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert page.inner_text("#answer").partition(" That price leaves out")[0] in html.unescape(
        Path(started.value.path()).read_text("utf-8")
    )

    page.eval_on_selector_all("details", "all => all.forEach(it => it.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    expect(page.locator("#glance")).to_contain_text(re.compile("break-even .*, with costs left out"))
    ids = page.eval_on_selector_all("[id]:not(.chart *, #js-plotly-tester *)", "all => all.map(it => it.id)")
    assert len(ids) == len(set(ids))
    assert page.eval_on_selector_all("input, select", "all => all.every(it => it.labels.length || it.ariaLabel)")


def test_only_the_newest_design_has_a_result(opened):
    page = opened()
    type_place(page)
    one_hectare = card(page, "harvest")
    unfold(page, "Layout")
    held = []
    page.route("**/page/result", lambda it: it.continue_() if held else held.append(it))
    with page.expect_request("**/page/result"):
        page.fill("#area", "100")
    expect(page.locator("#results")).to_have_attribute("data-state", "working")
    expect(page.locator("#download-report")).to_be_disabled()
    page.fill("#area", "2")
    assert card(page, "harvest") == pytest.approx(2 * one_hectare, rel=0.01)
    held[0].continue_()
    download(page, "scenario")  # which waits its turn behind the late request
    assert card(page, "harvest") == pytest.approx(2 * one_hectare, rel=0.01)

    unclear = {"1,500": "could be 1500 or 1.5.", "12.000": "could be 12000 or 12."}
    for text, words in {"-1": "out of range", **unclear, "2 ha": "not a number"}.items():
        page.fill("#area", text)
        expect(page.locator("#area-problem")).to_contain_text(words)
        expect(page.locator("#area")).to_have_attribute("aria-invalid", "true")
        expect(page.locator("#result")).to_be_hidden()
    page.click("#area-reset")
    assert card(page, "harvest") == one_hectare

    page.route("**/page/result", lambda it: it.fulfill(json={"problems": [{"field": "", "message": "No."}]}))
    page.fill("#area", "3")
    expect(page.locator("#failure")).to_contain_text("Try again")
    expect(page.locator("#result")).to_be_hidden()


def test_refusals_pins_units_and_a_reload(opened):
    page = opened()
    type_place(page, "48", "10", FAILED)
    expect(page.locator("#place-problem")).to_contain_text("inland")
    type_place(page, "36°30'N", "15,0", FAILED)
    expect(page.locator("#crop-problem")).to_contain_text("36.5 N, 15 E is too warm for kelp")
    page.click("text=Try mussels")
    first = card(page, "harvest")
    page.click("#pin")
    unfold(page, "Layout")
    page.fill("#area", "2")
    second = card(page, "harvest")
    expect(page.locator("#pins tr:has-text('Area of the farm') td")).to_have_text(["2 ha", "1 ha"])
    expect(page.locator("#growth .legendtext")).to_have_text(["Now", "Pin A"])
    page.click("#units >> text=US")
    assert page.input_value("#area") == "4.9421"
    assert card(page, "harvest") == pytest.approx(second * 2204.6, rel=0.01)
    page.click("#units >> text=Metric")
    assert page.input_value("#area") == "2"
    page.reload()
    assert card(page, "harvest") == second
    page.click("text=Go back to it")
    assert card(page, "harvest") == first


def test_it_tells_of_warming_up_and_a_users_text_stays_text(opened):
    waiting = []

    def as_if_cold(page):
        page.route("**/page/form", lambda it: it.fulfill(json=it.fetch().json() | {"is_warm": False}))
        page.route("**/page/warm", lambda it: waiting.append(it))

    page = opened(prepare=as_if_cold)
    expect(page.locator("#warm-up")).to_be_visible()
    type_place(page, MARKUP, "4.9", FAILED)
    expect(page.locator("#place-problem")).to_contain_text("<img")
    waiting[0].continue_()
    expect(page.locator("#warm-up")).to_be_hidden()

    type_place(page)
    page.fill("#seeding", "2023-10-15")
    unfold(page, "Logger files")
    add_file(page, "logger", "a.nc", "CDF\x01")
    expect(page.locator("#loggers-problem")).to_contain_text("a.nc: The planner takes tables")
    add_file(page, "logger", f"{MARKUP}.csv", f"date,{MARKUP}\n2023-10-01,7\n2024-06-01,8\n")
    expect(page.locator("#loggers .problem")).to_contain_text("No column of this file is used")
    page.select_option("#logger-1-column-0", "temperature")
    page.fill("#loggers [placeholder='Its unit']", "°C")
    page.wait_for_selector(CURRENT)
    page.click("text=Add your costs")
    page.fill("#currency", "<i>")
    page.fill("#running", "1")
    expect(page.locator(f"{CURRENT} #answer")).to_contain_text("<i>/kg")
    page.click("#pin")
    expect(page.locator("#inputs")).to_contain_text(f"{MARKUP}.csv")
    assert page.locator("main :is(img, i)").count() == 0


def test_positions_are_read_as_maps_and_plotters_write_them(opened):
    """42 minutes are 0.7 degrees, and 6 are 0.1."""
    west = ["43°42'00.0\"N 70°06'00.0\"W", "43 42.0 N 70 06.0 W", "N 43° 42.000  W 070° 06.000", "43º42′00″n, 70º6′w"]
    west += ["70.1°W 43.7°N", "43,7 N 70,1 W", "43.7, -70.1", "43.7,−70.1", "(43.7, -70.1)", "43,7 -70,1"]
    west += ["43,7; -70,1", "43°42' -70°6'", "43.7\t-70.1\n"]
    east = ["60.3,4.9", "60.3 4.9", "60,3 4,9", "60,3, 4,9", "60°18' 4°54'"]
    single = ["43,7", "43 42.5", "43° 42.5' N", "-70 06 30", "43.7,"]
    expected = dict.fromkeys(west, (43.7, -70.1)) | dict.fromkeys(east, (60.3, 4.9)) | dict.fromkeys(single)
    page = opened()
    pairs = page.evaluate("async (all) => all.map((await import('./scripts/coordinates.js')).asPair)", list(expected))
    assert {text: it and to_place(*it) for text, it in zip(expected, pairs, strict=True)} == expected

    page.fill("#latitude", west[0])
    page.keyboard.press("Enter")
    expect(page.locator(f"{CURRENT} #title")).to_contain_text("43.7 N, 70.1 W")


def test_the_map_follows_a_drag_the_wheel_and_a_pinch(opened):
    page = opened()
    middle = page.locator("#map-centre")
    expect(middle).to_have_text("30°N, 0°")
    box = page.locator("#map").bounding_box()
    x, y, degree = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, box["width"] / 360

    def assert_middle(pixels_west):
        """In pixels of the first view, and to the whole degree either side."""
        near = "|".join(str(int(pixels_west / degree) + it) for it in (-1, 0, 1))
        expect(middle).to_have_text(re.compile(rf", ({near})(\.\d+)?°W"))

    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 100, y, steps=2)
    page.mouse.up()
    assert_middle(100)
    page.mouse.wheel(0, -200)  # twice the scale, about the pointer
    assert_middle(100 - 100 / 2)
    touch = page.context.new_cdp_session(page)
    for kind, fingers in (("touchStart", (100, 120)), ("touchMove", (100, 140)), ("touchEnd", ())):
        points = [{"x": x + it, "y": y, "id": index} for index, it in enumerate(fingers)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert_middle(100 - 100 / 2 - 100 / 4)  # twice again, about the finger that stays
    assert page.input_value("#latitude") == ""
