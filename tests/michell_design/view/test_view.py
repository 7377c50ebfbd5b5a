"""The live view in a real browser, against the library and the command. Each wait is for a condition."""

import json
import re
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest

import empirical
import michell
import michell_design
from browsing import choose_example, chromium, field, type_in, viewing
from michell_design.cases import example_files

BOX = Path(__file__).parents[2] / "inputs" / "b_control.stl"
CASE = 'format = 1\nname = "{}"\n[[bodies]]\nname = "{}"\nshape = "wigley"\nlength = 30\nbeam = {}\ndraft = 1.5\n'
CASE += "[speeds]\nknots = [8, 10, 12]\n[resistance]\nfineness = 0.5\n"
PATIENCE = 120_000  # ms, since the first result may have to be compiled
STAGE = "getElement(document.querySelector('.stage'))"

# The least ratio of luminances, as WCAG defines it, of any text on the page to what is behind it.
LEAST_CONTRAST = """() => {
    const pen = document.createElement('canvas').getContext('2d', {willReadFrequently: true});
    const luminance = colours => {
        for (const colour of ['white', ...colours]) { pen.fillStyle = colour; pen.fillRect(0, 0, 1, 1); }
        const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data].map(c => ((c / 255 + 0.055) / 1.055) ** 2.4);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    const behind = node => node ? [...behind(node.parentElement), getComputedStyle(node).backgroundColor] : [];
    const hasText = node => [...node.childNodes].some(child => child.nodeType == 3 && child.data.trim());
    return Math.min(...[...document.querySelectorAll('.page *')].filter(hasText).map(node => {
        const ratio = luminance(behind(node)) / luminance([...behind(node), getComputedStyle(node).color]);
        return Math.max(ratio, 1 / ratio);
    }));
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def address():
    with viewing() as served:
        yield served


@pytest.fixture
def expect():
    expect = pytest.importorskip("playwright.sync_api").expect
    expect.set_options(timeout=PATIENCE)
    return expect


@pytest.fixture(scope="module")
def context(browser):
    """The browser of someone who writes a decimal comma."""
    context = browser.new_context(viewport={"width": 1366, "height": 650}, locale="de-DE", reduced_motion="reduce")
    context.set_default_timeout(PATIENCE)
    return context


@pytest.fixture
def page(context, address):
    """A page on which no error, dialog or request to another host may occur."""
    page, faults = context.new_page(), []
    page.on("console", lambda message: faults.extend([message.text] * (message.type == "error")))
    for event in ("pageerror", "dialog"):
        page.on(event, lambda item: faults.append(item))
    for event in ("request", "websocket"):
        page.on(
            event, lambda sent: faults.extend([sent.url] * (urlsplit(sent.url).hostname not in ("127.0.0.1", None)))
        )
    page.goto(address)
    yield page
    page.close()
    assert faults == []


def drop(page, *paths):
    page.locator("input[type=file]").set_input_files(paths)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def downloaded(page, label, folder):
    with page.expect_download() as download:
        button(page, label).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def at_rest(page, name):
    return page.get_by_role("row", name=name).get_by_role("cell").nth(1)


def kilonewtons(force):
    return f"{force / 1000:#.4g} kN"


def test_the_page_equals_its_downloads_after_the_length_changes(page, expect, command, folder):
    choose_example(page, "trimaran")
    type_in(page, "Froude number", "0,4")
    button(page, "Pin to compare").click()
    type_in(page, "main, Length", 150)
    short, *outriggers = michell_design.read_case(example_files()["trimaran"]).vessel.hulls
    long = michell.shapes.round_bilge(150, 8, 4)
    speed = 0.4 * (9.80665 * 150) ** 0.5
    old, new = (empirical.total_resistance(michell.Vessel([main, *outriggers]), speed).total for main in (short, long))
    expect(page.locator(".figure-total")).to_have_text(kilonewtons(new))
    expect(page.locator(".notes")).to_contain_text('switch on "Free to sink and trim"')
    expect(page.locator(".detail-total")).to_contain_text(f"{100 * (new / old - 1):+.1f} %")
    expect(page.locator(".figure-speed")).to_have_text(f"{speed / michell.KNOT:.2f} knots")
    expect(page.locator(".detail-speed")).to_contain_text("Froude number 0.400")
    expect(page.locator(".differences")).to_contain_text("length: 100 m → 150 m")
    page.get_by_label("Name of the pinned design").fill("Short <b>one</b>")
    page.keyboard.press("Enter")
    expect(page.locator(".legend li")).to_contain_text(["This design", "Short <b>one</b>"])

    type_in(page, "Speed, knots", 27.3)  # This is none of the case's own speeds.
    saved = downloaded(page, "Case", folder)
    found = json.loads(command("resistance", saved.name, "--json").stdout)
    (marked,) = np.flatnonzero(np.isclose(found["speed"], 27.3 * michell.KNOT))
    expect(page.locator(".figure-total")).to_have_text(kilonewtons(found["total"][marked]))
    assert downloaded(page, "CSV", folder).read_text() == command("resistance", saved.name, "--format", "csv").stdout


def test_a_decimal_comma_is_read_and_a_refused_value_is_marked(page, expect):
    choose_example(page, "monohull")
    page.get_by_role("switch", name="Shallow water").check()
    type_in(page, "Water depth", "7,5")
    type_in(page, "Trim", "0,5")
    expect(field(page, "Water depth")).to_have_value("7.5")
    expect(field(page, "Trim")).to_have_value("0.5")
    hull = michell.shapes.round_bilge(60, 8, 2.6).refloated(trim_deg=0.5)
    expect(at_rest(page, "Volume")).to_have_text(f"{hull.hydrostatics.volume:.2f}")
    expect(page.locator(".warnings")).to_contain_text("depth Froude number")
    assert page.evaluate(LEAST_CONTRAST) >= 4.5

    for label, text, reason in (("Water depth", 2, "depth is 2 m"), ("Transom ratio", "", '"Transom ratio" is empty')):
        type_in(page, label, text)
        expect(field(page, label)).to_have_attribute("aria-invalid", "true")
        expect(page.locator(".fault")).to_contain_text(reason)
        expect(page.locator(".fault")).to_be_in_viewport(ratio=1)
        expect(page.locator(".figures")).to_have_css("opacity", "0.35")
        expect(button(page, "Case")).to_be_disabled()
    button(page, "Reset").click()
    expect(at_rest(page, "Draft over")).to_have_text("2.6000")
    expect(page.locator(".figures")).to_have_css("opacity", "1")
    expect(field(page, "Transom ratio")).to_have_value("0.3")


def test_typing_goes_on_while_results_land_and_arrow_keys_lose_no_step(page, expect):
    choose_example(page, "monohull")
    draft = field(page, "Draft amidships")
    draft.press("ControlOrMeta+a")
    # Before each key, a result lands that has another draft for this very field.
    slider = page.get_by_role("slider", name="Mass")
    for key, mass in zip("1.25", (500, 520, 540, 560), strict=True):
        slider.evaluate("(slider, mass) => { slider.value = mass; slider.dispatchEvent(new Event('input')); }", mass)
        expect(at_rest(page, "Displacement")).to_have_text(f"{mass}.00")
        page.keyboard.type(key)
    expect(draft).to_have_value("1.25")
    page.keyboard.press("Enter")
    expect(at_rest(page, "Draft over")).to_have_text("1.2500")

    button(page, "Reset").click()
    page.get_by_role("slider", name="Length").focus()
    for _ in range(25):
        page.keyboard.press("ArrowRight")
    field(page, "Beam").focus()
    for _ in range(10):
        page.keyboard.press("ArrowDown")
    expect(at_rest(page, "Wetted length")).to_have_text("62.500")
    expect(at_rest(page, "Beam")).to_have_text(f"{michell.shapes.round_bilge(62.5, 7, 2.6).hydrostatics.beam:.4f}")


def test_the_work_outlasts_a_broken_connection_and_a_reload(page, context, address, expect):
    choose_example(page, "monohull")
    type_in(page, "Length", 70)
    button(page, "Pin to compare").click()
    expect(button(page, "Unpin")).to_be_visible()
    # For so many ms the server waits on a stalled tab, before it drops the connection.
    handshake = page.request.get(f"{address}_nicegui_ws/socket.io/?EIO=4&transport=polling").text()
    assert json.loads(handshake[1:])["pingTimeout"] > 10_000

    page.evaluate("window.socket.io.reconnection(false).engine.close()")
    page.wait_for_function("window.socket.disconnected")
    type_in(page, "Beam", 9)
    page.evaluate("void window.socket.connect()")
    expect(page.locator(".differences")).to_contain_text("Beam: 8 m → 9 m")

    page.reload()
    expect(field(page, "Length")).to_have_value("70")
    expect(page.locator(".differences")).to_contain_text("Beam: 8 m → 9 m")
    page.wait_for_function(f"{STAGE}.hulls?.children.length == 1")
    page.goto(address)
    expect(page.get_by_role("status")).to_contain_text("Choose an example")


@pytest.mark.parametrize("size", [(1366, 650), (800, 650), (400, 750)])
def test_the_results_stay_in_sight_of_every_control(page, expect, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    choose_example(page, "trimaran")
    expect(page.locator(".figure-total")).to_be_visible()
    for label, heading in (("outrigger, Design draft", "outrigger"), ("main, Design draft", "main")):
        field(page, label).focus()
        expect(field(page, label)).to_be_in_viewport()
        expect(page.get_by_role("heading", name=heading)).to_be_in_viewport()
        for part in (".figures", ".stage", ".warnings"):
            expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    assert page.locator(".stage").bounding_box()["height"] > 150
    assert page.evaluate("document.documentElement.scrollWidth") <= size[0]


def test_a_dropped_file_is_asked_for_its_draft_and_a_bad_one_does_no_harm(page, expect, folder):
    (folder / "bad.stl").write_bytes(b"solid <b>nothing")
    drop(page, folder / "bad.stl")
    expect(page.locator(".fault")).to_have_text(re.compile("^bad.stl: .*damaged"))
    drop(page, BOX, folder / "bad.stl")
    expect(page.locator(".notice")).to_contain_text("Drop one hull file")
    (hull := folder / "Fähre Nr. 2.stl").write_bytes(BOX.read_bytes())
    drop(page, hull)
    expect(page.locator(".fault")).to_contain_text("does not say where the hull floats")
    page.get_by_label("Draft, m").press_sequentially("-1")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Draft, m")).to_have_attribute("aria-invalid", "true")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("0,5")
    button(page, "Read").click()
    expect(at_rest(page, "Volume")).to_have_text("3.0602")
    archive = downloaded(page, "Case", folder)
    assert archive.name == "Fähre Nr. 2-view.zip"

    # The archive is dragged onto the picture, beside the box for files.
    files, devtools = (
        {"items": [], "files": [str(archive)], "dragOperationsMask": 1},
        page.context.new_cdp_session(page),
    )
    for kind in ("dragEnter", "dragOver", "drop"):
        devtools.send("Input.dispatchDragEvent", {"type": kind, "x": 700, "y": 250, "data": files})
    expect(page.locator(".files")).to_contain_text("Fähre Nr. 2-view.toml")
    expect(page.locator(".page")).not_to_have_class(re.compile("empty|stale"))
    expect(at_rest(page, "Volume")).to_have_text("3.0602")


def test_the_picture_is_aimed_anew_and_shows_the_attitude_and_the_sea(page, expect):
    choose_example(page, "monohull")
    expect(page.locator(".figure-total")).to_be_visible()
    button(page, "Below").click()
    page.wait_for_function(f"{STAGE}.camera.position.z < 0")
    choose_example(page, "pilot-boat")
    page.wait_for_function(f"{STAGE}.camera.position.z > 0")

    bow_up = f"Math.asin({STAGE}.vessel.matrixWorld.elements[2]) * 180 / Math.PI"
    trim = float(page.locator(".figure-trim").inner_text().removesuffix("°"))
    assert trim > 2
    page.wait_for_function(f"Math.abs({bow_up} - {trim}) < 0.01")

    page.get_by_role("switch", name="In a sea").check()
    expect(page.locator(".figure-held")).to_contain_text("knots")
    expect(page.locator(".figure-sickness")).to_contain_text("%")
    # Over a long record, the waves and the motions that are drawn have the RMS that the figures give.
    record = f"name => Array.from({{length: 4000}}, (_, step) => {STAGE}.swell.at(name, 0.37 * step))"
    elevation, heave, pitch = (np.std(page.evaluate(record, name)) for name in ("elevation", "heave", "pitch"))
    height = float(field(page, "Significant wave height").input_value())
    shown = [float(page.locator(f".figure-{name}").inner_text().strip(" m°")) for name in ("heave", "pitch")]
    assert [heave / elevation * height / 4, np.degrees(pitch)] == pytest.approx(shown, rel=0.05)
    before = page.evaluate(bow_up)
    button(page, "Play").click()
    page.wait_for_function(f"Math.abs({bow_up} - {before}) > 0.3")


def test_names_stay_text_the_source_is_watched_and_panels_are_added(page, expect, folder):
    name = "<script>alert(1)</script><img src=x onerror=alert(2)> {{ 7 * 7 }}"
    (case := folder / "case.toml").write_text(CASE.format(name, name, 3))
    with viewing(case) as address:
        page.goto(address)
        expect(page.get_by_role("heading", level=1)).to_have_text(name)
        type_in(page, "Beam", 3.3)
        expect(page.get_by_role("button", name="Beam")).to_contain_text("file: 3")
        case.write_text(CASE.format(name, name, 2.5))
        found = michell_design.read_case(case)
        expect(page.locator(".figure-total")).to_have_text(f"{found.resistance().total[1]:.0f} N")
        expect(field(page, "Beam")).to_have_value("2.5")
        assert page.locator("img[src=x]").count() == 0

        button(page, "Solve by panels").click()
        panels = empirical.total_resistance(found.vessel, 10 * michell.KNOT, method="panel", fineness=0.5).total
        expect(page.locator(".figure-panels")).to_have_text(f"{panels:.0f} N")
        expect(page.locator(".caption")).to_contain_text("pressure coefficient")
        expect(page.locator(".count")).to_have_text(re.compile(r"Panels: [1-7] of 7 speeds"))
        page.goto("about:blank")
