"""The live view in a real browser, against the library and the command."""

import asyncio
import base64
import http.client
import re
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest

import empirical
import michell
import michell_design
from browsing import choose_example, chromium, type_in, viewing
from michell_design.cases import example_files
from michell_design.view import session as sessions
from michell_design.view.controls import controls_of
from michell_design.view.meshes import hull_grids
from michell_design.view.source import Source

BOX = Path(__file__).parents[2] / "inputs" / "b_control.stl"
CASE = 'format = 1\nname = "{}"\n[[bodies]]\nname = "{}"\nshape = "wigley"\nlength = 30\nbeam = {}\ndraft = 1.5\n'
CASE += "[speeds]\nknots = [8, 10, 12]\n"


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
    expect.set_options(timeout=120_000)  # The first result may have to be compiled.
    return expect


@pytest.fixture
def page(browser, address):
    """A page on which no error, dialog or request to another host may occur."""
    page, faults = browser.new_page(viewport={"width": 1100, "height": 500}), []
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


def downloaded(page, label, folder):
    with page.expect_download(timeout=120_000) as download:
        page.get_by_role("button", name=label, exact=True).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_a_control_gives_the_librarys_number_and_the_downloads_the_commands(page, expect, command, folder):
    choose_example(page, "trimaran")
    type_in(page, "Froude number", 0.4)
    case = michell_design.read_case(example_files()["trimaran"])
    main, *outriggers = case.vessel.hulls
    speed = 0.4 * (9.80665 * 100) ** 0.5
    before = empirical.total_resistance(case.vessel, speed).total
    expect(page.locator(".figure-total")).to_have_text(f"{before / 1000:.1f} kN")
    page.get_by_text("Pin to compare").click()
    type_in(page, "outrigger Stagger", 5)
    after = empirical.total_resistance(michell.Vessel([main, *(hull.moved(x=35) for hull in outriggers)]), speed).total
    expect(page.locator(".figure-total")).to_have_text(f"{after / 1000:.1f} kN ({100 * (after / before - 1):+.1f} %)")

    saved = downloaded(page, "Case", folder)
    assert michell_design.read_case(saved).resistance(speed).total == pytest.approx(after)
    assert downloaded(page, "CSV", folder).read_text() == command("resistance", saved.name, "--format", "csv").stdout
    volume = michell.read_vessel(downloaded(page, "STL", folder)).hydrostatics.volume
    assert volume == pytest.approx(case.vessel.hydrostatics.volume, rel=5e-3)
    assert "Trimaran" in downloaded(page, "Report", folder).read_text(encoding="utf-8")

    page.get_by_role("slider", name="Stagger forward, m").last.press("PageDown")
    expect(page.locator(".figure-total")).not_to_contain_text(f"{after / 1000:.1f}")
    expect(page.get_by_role("spinbutton", name="outrigger Stagger")).to_have_value("-5")


def test_a_dropped_file_is_asked_for_its_draft_and_a_bad_one_does_no_harm(page, expect, folder):
    (folder / "bad.stl").write_bytes(b"solid <b>nothing")
    drop(page, folder / "bad.stl")
    expect(page.get_by_role("alert")).to_have_text(re.compile("^bad.stl: .*damaged"))
    drop(page, BOX, folder / "bad.stl")
    expect(page.get_by_role("alert")).to_contain_text("Drop one hull file")
    drop(page, BOX)
    expect(page.get_by_role("alert")).to_contain_text("does not say where the hull floats")
    page.get_by_label("Draft, m").fill("0.5")
    page.get_by_role("button", name="Read", exact=True).click()
    expect(page.get_by_text("Hydrostatics")).to_contain_text("3.0602")
    type_in(page, "Depth", 0.3)
    expect(page.get_by_role("alert")).to_contain_text("The water's depth is 0.3 m")
    type_in(page, "Depth", 0)
    type_in(page, "Mass", 2.052)
    expect(page.get_by_text("Hydrostatics")).to_contain_text("m^3      2.0000")
    expect(page.get_by_role("alert")).to_be_hidden()
    page.get_by_text("Pin to compare").click()
    type_in(page, "Mass", 0.9)
    expect(page.get_by_text("Hydrostatics")).to_contain_text("2.0520 t")  # The present mass is in kg.


def test_quick_typing_loses_nothing_and_reset_undoes_it(page, expect):
    choose_example(page, "monohull")
    for label, value in (("Length", 70), ("Beam", 9), ("Mass", 1000)):
        type_in(page, label, value)
    expect(page.get_by_text("Hydrostatics")).to_contain_text(re.compile(r"Mass +t +1000\.0"))
    expect(page.get_by_role("spinbutton", name="Length")).to_have_value("70")
    type_in(page, "Condition Draft", 1)
    page.get_by_role("button", name="Reset").click()
    expect(page.get_by_text("Hydrostatics")).to_contain_text(re.compile(r"Draft +m +2\.6000"))


def test_a_bare_table_is_given_its_waterlines(page, expect, folder):
    (table := folder / "bare.txt").write_text("0 0 0 0\n" + "1 1 1 1\n" * 9 + "0 0 0 0\n")
    drop(page, table)
    given = {"length": 20, "beam": 2, "waterlines": [0, 0.2, 0.5, 1.5], "draft": 1}
    for label, text in (("Length", "20"), ("Beam", "2"), ("Waterlines", "0 0.2, 0.5 1.5"), ("Draft, m", "1")):
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Read", exact=True).click()
    volume = michell.read_hull(table, **given).hydrostatics.volume
    expect(page.get_by_text("Hydrostatics")).to_contain_text(f"{volume:.3f}")


def test_a_sloping_deck_keeps_its_breadth():
    hull = michell.shapes.wigley(60, 8, 2.6, freeboard=4).refloated(trim_deg=3)
    grids = hull_grids(hull, 1)
    (rings,) = np.frombuffer(base64.b64decode(grids["points"]), "<f4").reshape(*grids["shape"], 3)
    deck = np.array([ring[ring[:, 2] == ring[:, 2].max()][0] for ring in rings[2:-2]])
    along = (deck[:, 0] - deck[:, 0].mean()) / 30
    assert deck[:, 1] == pytest.approx(4 * (1 - along**2), abs=0.1)


def test_a_dropped_case_reads_no_file_that_was_not_dropped(page, expect, folder):
    (case := folder / "case.toml").write_text(f"format = 1\n[[bodies]]\nfile = '{BOX.as_posix()}'\ndraft = 0.5\n")
    drop(page, case)
    expect(page.get_by_role("alert")).to_contain_text("Cannot read the file")
    drop(page, BOX, case)
    expect(page.get_by_text("Hydrostatics")).to_contain_text("3.0602")


def test_names_stay_text_the_source_is_watched_and_panels_are_added(page, expect, folder):
    name = "<script>alert(1)</script><img src=x onerror=alert(2)> {{ 7 * 7 }}"
    (case := folder / "case.toml").write_text(CASE.format(name, name, 3))
    with viewing(case) as address:
        page.goto(address)
        expect(page.get_by_role("heading")).to_have_text(name)
        case.write_text(CASE.format(name, name, 2.5) + "[resistance]\nfineness = 0.5\n")
        found = michell_design.read_case(case)
        expect(page.locator(".figure-total")).to_have_text(f"{found.resistance().total[1]:,.1f} N")
        assert page.locator("img[src=x]").count() == 0

        page.get_by_role("button", name="Solve by panels").click()
        expect(page.get_by_text("pressure coefficient")).to_be_visible()
        points = "() => getElement(document.querySelector('.nicegui-echart')).chart.getOption().series.at(-1)"
        page.wait_for_function(f"() => ({points})().name == 'Panels'", timeout=120_000)
        panels = empirical.total_resistance(found.vessel, 10 * michell.KNOT, method="panel", fineness=0.5).total
        assert page.evaluate(points)["data"][0] == pytest.approx([10, panels], rel=1e-4)
        page.goto("about:blank")


@pytest.mark.parametrize("path", ["/", "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"])
@pytest.mark.parametrize("header", ["Host", "Origin"])
def test_a_foreign_host_or_origin_is_refused(address, path, header):
    def status(headers):
        upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
        upgrade["Sec-WebSocket-Key"] = "AAAAAAAAAAAAAAAAAAAAAA=="
        connection = http.client.HTTPConnection(urlsplit(address).netloc)
        connection.request("GET", path, headers=headers | (upgrade if "_ws" in path else {}))
        with connection.getresponse() as response:
            connection.close()
            return response.status

    assert urlsplit(address).hostname == "127.0.0.1"
    assert status({"Origin": address.rstrip("/")}) in (101, 200)
    assert status({header: "http://" * (header == "Origin") + f"elsewhere.example:{urlsplit(address).port}"}) == 403


def test_a_fast_drag_queues_no_stale_work(monkeypatch):
    spacings, gate, frame_of = [], threading.Event(), sessions.frame_of

    def held(case, *arguments):
        gate.wait()
        spacings.append(2 * abs(case.vessel.hulls[-1].y))
        return frame_of(case, *arguments)

    async def drag():
        session = sessions.Session(lambda is_new: None)
        await session.open(Source(example_files()["trimaran"]))
        monkeypatch.setattr(sessions, "frame_of", held)
        moves = [asyncio.create_task(session.change({"bodies.1.spacing": 20 + step})) for step in range(20)]
        await asyncio.gather(*moves[1:])
        gate.set()
        await moves[0]

    with ThreadPoolExecutor() as pool:  # The browser's driver has an event loop on this thread.
        pool.submit(asyncio.run, drag()).result()
    assert spacings == [20, 39]


@pytest.mark.parametrize("name", example_files())
def test_each_control_of_each_example_is_a_key_that_can_be_set(name):
    source = Source(example_files()[name])
    parent = source.load()
    for control in controls_of(parent):
        assert control.least <= control.value <= control.most
        case = source.case(control.changes(control.value))
        assert case.vessel.hydrostatics.volume == pytest.approx(parent.vessel.hydrostatics.volume, rel=1e-3)


def test_what_cannot_be_served_is_said(command):
    pytest.importorskip("nicegui")
    assert "no such file" in command("view nowhere.stl", status=1).stderr
    assert "--draft is for" in command("view --draft 2", status=2).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another port" in command(f"view --port {taken.getsockname()[1]}", status=1).stderr
