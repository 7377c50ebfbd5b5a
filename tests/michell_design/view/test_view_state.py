"""The view's state without a browser: what its controls, figures and downloads are after each action."""

import asyncio
import base64
import io
import json
import multiprocessing
import threading
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
import michell_design
import seakeeping
from michell_design.cases import example_files
from michell_design.view import downloads, dropped, figures, panels, reader
from michell_design.view import session as sessions
from michell_design.view import source as sources
from michell_design.view.controls import DEPTH, DRAFT, FREE, FROUDE, MASS, SEA, SHALLOW, SPEED, Number, controls_of
from michell_design.view.design import design_of
from michell_design.view.differences import differences
from michell_design.view.entries import choice_of
from michell_design.view.meshes import hull_grids
from michell_design.view.numbers import typed_number
from michell_design.view.source import Source
from michell_design.view.wording import sentences

BOX = Path(__file__).parents[2] / "inputs" / "b_control.stl"
BODY = '[[bodies]]\nshape = "wigley"\nlength = {}\nbeam = {}\ndraft = 1.5\ny = {}\n'
HEAD = "format = 1\nspeeds = { knots = [8, 10, 12] }\nresistance = { fineness = 0.5 }\n"
TRIM = "floating.trim_deg"


class User:
    """Does one thing at a time to a session, and waits for the answer."""

    def __init__(self, runner):
        self.session, self.run = sessions.Session(), runner.run

    @property
    def state(self):
        return self.session.state

    def do(self, action, *arguments):
        async def done():
            if (started := action(*arguments)) is not None:
                await started
            return await self.session.settled()

        return self.run(done())

    def open(self, path, reading=None, **options):
        return self.do(self.session.open, Source(example_files().get(path) or path.absolute(), reading, **options))

    def enter(self, key, entry):
        return self.do(self.session.enter, key, entry if isinstance(entry, bool | None) else str(entry))

    def shown(self, key):
        return self.state.shown(controls_of(self.state.source)[key])

    def figure(self, key):
        frame = self.state.frame
        found = [*figures.figures_of(frame, figures.panels_of(self.state)), *figures.sea_figures(frame)]
        return next(each for each in found if each.key == key)

    def saved(self, folder):
        """Download the case into a folder of its own, and return its path."""
        name, content = downloads.case_file(self.state.frame)
        (folder := folder / "saved").mkdir()
        if name.endswith(".zip"):
            zipfile.ZipFile(io.BytesIO(content)).extractall(folder)
        else:
            (folder / name).write_bytes(content)
        return (folder / name).with_suffix(".toml")


@pytest.fixture
def user():
    with asyncio.Runner() as runner:
        yield User(runner)


@pytest.fixture
def case_file(folder):
    (path := folder / "case.toml").write_text(HEAD + BODY.format(30, 3, 0) + BODY.format(12, 1, 6))
    return path


@given(st.floats(-1e6, 1e6), st.sampled_from(".,"), st.integers(0, 6))
def test_a_number_is_read_as_it_was_meant_or_is_refused(number, mark, decimals):
    text = f"{number:.{decimals}f}"
    if mark == "," and decimals == 3 and 1 <= abs(float(text)) < 1000:
        with pytest.raises(michell.InputError, match="could mean"):
            typed_number("Mass", text.replace(".", mark))
    else:
        assert typed_number("Mass", text.replace(".", mark)) == float(text)


@pytest.mark.parametrize("text", ["", " ", "7 5", "1.2.3", "1,200.5", "nan", "inf", "1e999", "1_0", "7 m", "-"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(michell.InputError, match='"Mass" is'):
        typed_number("Mass", text)


def test_a_decimal_comma_sets_the_depth_and_the_trim(user):
    user.open("monohull")
    user.enter(SHALLOW, True)
    user.enter(DEPTH, "7,5")
    case = user.enter(TRIM, "0,5").design.case
    assert (case.water.depth, case.settings.floating.trim_deg) == (7.5, 0.5)
    assert [user.shown(key).overruled for key in (SHALLOW, DEPTH, TRIM)] == ["off", "", "0"]
    assert user.enter(SHALLOW, False).design.case.water.depth is None


def test_the_speed_that_was_set_last_holds_when_the_length_changes(user):
    user.open("trimaran")
    user.enter(FROUDE, 0.425)
    assert user.enter("bodies.0.length", 150).speed == pytest.approx(0.425 * (9.80665 * 150) ** 0.5)
    user.enter(SPEED, 30)
    assert user.enter("bodies.0.length", 120).speed == 30 * michell.KNOT
    assert user.shown(FROUDE).value == pytest.approx(30 * michell.KNOT / (9.80665 * 120) ** 0.5)


@pytest.mark.parametrize("mass", [None, 500])
def test_a_trimmed_ship_is_slightly_lighter_at_a_slightly_lower_draft(user, mass):
    user.open("monohull")
    user.enter(MASS, mass)
    whole = user.enter(TRIM, -2).design.case.vessel.hydrostatics
    lighter = user.enter(DRAFT, float(user.shown(DRAFT).text) - 0.01).design.case.vessel.hydrostatics
    assert whole.volume - lighter.volume == pytest.approx(0.01 * whole.waterplane_area, rel=0.02)
    assert MASS not in user.state.entries


def test_a_value_that_is_saved_in_the_file_wins_and_any_other_is_marked(user, case_file):
    user.open(case_file)
    for key, value in {"bodies.0.beam": 3.3, "bodies.0.length": 33, "bodies.1.beam": 1.1}.items():
        user.enter(key, value)
    case_file.write_text(HEAD + BODY.format(30, 2.5, 0) + BODY.format(12, 1, 6))
    main = user.do(user.session.watch).design.case.vessel.hulls[0].hydrostatics
    assert (main.beam, main.length) == pytest.approx((2.5, 33))
    assert [user.shown(key).overruled for key in ("bodies.0.beam", "bodies.0.length")] == ["", "30"]
    assert user.enter("bodies.0.length", None).design.case.vessel.hydrostatics.length == pytest.approx(30)


@pytest.mark.parametrize("left", [(30, 3, 0), (12, 1, 6)])
def test_a_body_that_is_removed_from_the_file_takes_its_entries_with_it(user, case_file, left):
    user.open(case_file)
    user.enter("bodies.0.beam", 3.3)
    user.enter("bodies.1.beam", 1.1)
    case_file.write_text(HEAD + BODY.format(*left))
    (hull,) = user.do(user.session.watch).design.case.vessel.hulls
    assert hull.hydrostatics.beam == pytest.approx(float(user.shown("bodies.0.beam").text)) == left[1]


@pytest.mark.parametrize(("text", "reason"), [(None, "Cannot read"), ("format = ", "valid TOML")])
def test_the_message_of_a_lost_or_broken_file_stays_until_it_is_mended(user, case_file, text, reason):
    before, good = user.open(case_file), case_file.read_text()
    case_file.write_text(text) if text else case_file.unlink()
    user.do(user.session.watch)
    assert user.enter(SPEED, 11) is None
    assert reason in user.state.fault
    assert user.state.frame is before
    case_file.write_text(good)
    assert user.do(user.session.watch).speed == 11 * michell.KNOT


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("bodies.0.beam", "", '"Beam" is empty'),
        ("bodies.0.beam", "-1", '"Beam" is -1 m, but must be more than 0'),
        ("bodies.0.block_coefficient", "0.95", '"Block coefficient" is 0.95, but'),
        (TRIM, "40", '"Trim bow up" is 40, but'),
        (MASS, "90000", " t that the hull can float"),
    ],
)
def test_a_refused_entry_is_blamed_in_the_pages_words_whatever_is_set_after_it(user, key, text, reason):
    user.open("monohull")
    assert user.enter(key, text) is None
    assert user.enter("bodies.0.length", 61) is None
    assert list(user.state.refusals) == [key]
    assert reason in user.shown(key).refusal
    assert user.shown(key).text == text
    assert user.enter(key, None).design.case.vessel.hydrostatics.length == pytest.approx(61)


def test_read_applies_to_the_file_that_is_still_loading(user, folder, monkeypatch):
    (second := folder / "second.stl").write_bytes(BOX.read_bytes())
    user.open(BOX, {"draft": 0.4})
    gate = threading.Event()
    monkeypatch.setattr(sources, "read_hull_file", lambda *given: gate.wait() and reader.read_hull_file(*given))

    async def hurry():
        user.session.open(Source(second, dropped=True))
        await asyncio.sleep(0)
        user.session.fill_in("draft", "0,5")
        user.session.read_again()
        gate.set()

    case = user.do(hurry).design.case
    assert (case.name, case.vessel.hydrostatics.draft) == ("second.stl", pytest.approx(0.5))


def test_cad_is_read_in_a_process_that_the_next_file_ends(user, folder, monkeypatch):
    pytest.importorskip("OCP")
    hull = michell.shapes.wigley(20, 2, 1, stations=21, waterlines=9)
    michell.write_hull(hull, path := folder / "hull.step")
    monkeypatch.setattr(reader, "read_file", None)  # Only another process can read it now.
    volume = user.open(path, {"waterline": 0}).design.case.vessel.hydrostatics.volume
    assert volume == pytest.approx(hull.hydrostatics.volume, rel=0.02)

    async def replace():
        user.session.open(Source(path, {"waterline": 0}))
        while not (started := multiprocessing.active_children()):
            await asyncio.sleep(0.01)
        user.session.open(Source(example_files()["monohull"]))
        while multiprocessing.active_children():
            await asyncio.sleep(0.01)
        assert started[0].exitcode != 0

    assert user.do(replace).design.case.name == "Patrol vessel"


def test_a_bare_table_is_given_its_waterlines(user, folder):
    (table := folder / "bare.txt").write_text("0 0 0 0\n" + "1 1 1 1\n" * 9 + "0 0 0 0\n")
    assert user.open(table) is None
    for option, text in {"length": "20", "beam": "two", "waterlines": "0 0,2; 0.5, 1.5", "draft": "1"}.items():
        user.do(user.session.fill_in, option, text)
    assert user.do(user.session.read_again) is None
    assert user.do(user.session.watch) is None
    assert "\"Beam\" is 'two'" in user.state.fault
    user.do(user.session.fill_in, "beam", "2")
    hull = michell.read_hull(table, length=20, beam=2, waterlines=[0, 0.2, 0.5, 1.5], draft=1)
    assert user.do(user.session.read_again).design.case.vessel.hydrostatics.volume == hull.hydrostatics.volume


def test_panels_at_speed_0_give_a_message(user, case_file, caplog):
    user.open(case_file)
    assert user.enter(SPEED, 0).here.resistance.total == 0
    user.do(user.session.solve_panels)
    assert 'Set "Speed" above 0' in user.state.notice
    assert not caplog.records


@pytest.mark.parametrize("stop", ["cancel", "change"])
def test_panels_stop_when_they_are_cancelled_or_the_design_changes(user, case_file, monkeypatch, stop):
    user.open(case_file)
    solved = []
    monkeypatch.setattr(sessions, "advanced", lambda run: solved.append(run.done) or panels.advanced(run))

    async def interrupt():
        solving = asyncio.create_task(user.session.solve_panels())
        while len(solved) < 2:
            await asyncio.sleep(0.001)
        user.session.cancel_panels() if stop == "cancel" else user.session.enter("bodies.0.beam", "3.1")
        await solving

    user.do(interrupt)
    assert len(solved) < 7
    if stop == "change":
        assert user.state.panels is None
    else:
        assert not user.state.panels.is_running
        assert user.figure("panels").value.endswith("N")


def test_a_fast_drag_queues_no_stale_work(user, monkeypatch):
    user.open("trimaran")
    spacings, gate, answer = [], threading.Event(), sessions.answer

    def held(request):
        spacings.append(request.entries["bodies.1.spacing"])
        return gate.wait() and answer(request)

    async def drag():
        for spacing in range(20, 40):
            user.session.enter("bodies.1.spacing", str(spacing))
            await asyncio.sleep(0)
        gate.set()

    monkeypatch.setattr(sessions, "answer", held)
    user.do(drag)
    assert spacings == ["20", "39"]


def test_warnings_cover_the_whole_curve_and_a_pinned_design_has_its_own(user):
    user.open("monohull")
    user.enter(SPEED, 12)
    user.enter(SHALLOW, True)
    frame = user.enter(DEPTH, 15)
    assert not any("depth Froude" in text for text in frame.here.warnings)
    assert any("depth Froude" in text and "knots" in text for text in figures.warnings_of(user.state))

    user.do(user.session.pin)
    user.do(user.session.name_pin, "River")
    frame = user.enter(SHALLOW, False)
    assert [text[:7] for text in figures.warnings_of(user.state) if "depth Froude" in text][:1] == ["River: "]
    assert differences(user.state.pin.design, frame.design) == ["Water depth: 15 m → deep"]


def test_the_attitude_is_the_librarys(user):
    user.open("trimaran")
    frame = user.enter(FREE, True)
    running = seakeeping.running_attitude(frame.design.case.vessel, frame.speed)
    assert frame.attitude == pytest.approx((running.sinkage, running.trim_deg))
    assert user.figure("sinkage").value == f"{running.sinkage:.3f} m"


def test_a_planing_craft_is_computed_as_one_and_at_the_mass_that_is_set(user):
    frame = user.open("pilot-boat")
    case = michell_design.read_case(example_files()["pilot-boat"])
    assert frame.here.resistance.total[0] == pytest.approx(case.resistance(frame.speed).total)
    assert user.shown(MASS).text == "24"
    assert user.enter(MASS, 27).here.resistance.total[0] > 1.04 * frame.here.resistance.total[0]
    user.enter(MASS, None)
    user.enter("bodies.0.length", 1)
    assert user.state.fault.startswith('Hull: "Mass" is 24 t, but')


@pytest.mark.parametrize(("example", "measure"), [("pilot-boat", "mean peak"), ("monohull", "RMS")])
def test_the_acceleration_says_which_measure_it_is(user, example, measure):
    user.open(example)
    user.enter(SEA, True)
    assert measure in user.figure("acceleration").detail


def test_the_figures_in_a_sea_are_those_of_the_downloaded_case(user, command, folder):
    user.open("electric-ferry")
    for key, entry in {SPEED: 15, SEA: True, "speed_loss.significant_height": "0,8"}.items():
        frame = user.enter(key, entry)
    found = json.loads(command("speed-loss", str(user.saved(folder)), "--json").stdout)["computed"]
    assert found["calm_speed"] == 15 * michell.KNOT
    assert user.figure("held").value == f"{found['speed'][0] / michell.KNOT:.4g} knots"
    assert user.figure("sickness").value == f"{found['response']['points'][0]['sickness_incidence'][0]:.1f} %"
    assert 4 * np.linalg.norm(frame.sea.elevation) / 2**0.5 == pytest.approx(0.8, rel=0.02)


@pytest.mark.parametrize("heading", [180, 0])
def test_a_slow_vessel_lies_along_the_longest_wave_as_it_is_drawn(user, heading):
    user.open("monohull")
    for key, entry in {SPEED: 1, SEA: True, "speed_loss.significant_height": 0.2, "speed_loss.peak_period": 15}.items():
        user.enter(key, entry)
    sea = user.enter("speed_loss.heading_deg", heading).sea
    slope = -1j * sea.wavenumbers[0] * np.cos(np.radians(heading))  # of exp(i(ωt - kx cos β)), which swell.js draws
    assert sea.heave[0] / sea.elevation[0] == pytest.approx(1, abs=0.1)
    assert sea.pitch[0] / sea.elevation[0] / slope == pytest.approx(1, abs=0.15)


def test_the_surface_and_the_report_are_of_the_design(user, case_file, folder):
    user.open(case_file)
    user.enter("bodies.0.length", 41.5)
    frame = user.enter(SPEED, 9.37)
    (surface := folder / "hull.stl").write_bytes(downloads.surface(frame).content)
    volume = michell.read_vessel(surface, waterline=0).hydrostatics.volume
    assert volume == pytest.approx(frame.design.case.vessel.hydrostatics.volume, rel=5e-3)
    report = downloads.report(frame).content.decode()
    assert "41.5" in report
    assert "9.37 knots" in report
    assert michell_design.read_case(user.saved(folder)).settings.design_speed.knots == 9.37


def test_a_case_comes_with_its_files_under_their_own_names(user, folder):
    for name, beam in (("main", 3), ("side", 1)):
        (folder / name).mkdir()
        michell.write_hull(michell.shapes.wigley(10 * beam, beam, beam / 2), folder / name / "Rumpf ä.csv")
    (folder / "test.csv").write_text("Speed (m/s),RT (N)\n1,4.5\n1.4,10\n1.8,19\n")
    bodies = 'bodies = [{ file = "main/Rumpf ä.csv" }, { file = "side/Rumpf ä.csv", y = 6 }]\n'
    calibration = 'calibration = { towing_test = "test.csv", scale = 10 }\n'
    (path := folder / "boat.toml").write_text(HEAD + bodies + calibration, encoding="utf-8")
    user.open(path)
    frame = user.enter("bodies.1.x", -5)
    saved = user.saved(folder)
    for name in ("main/Rumpf ä.csv", "side/Rumpf ä.csv", "test.csv", "boat.toml"):
        (folder / name).unlink()
    assert michell_design.read_case(saved).resistance(frame.speed).total == pytest.approx(
        frame.here.resistance.total[0]
    )
    assert len(list(saved.parent.rglob("Rumpf ä.csv"))) == 2


def test_a_dropped_case_reads_no_file_that_was_not_dropped(user, folder):
    (case := folder / "case.toml").write_text(f"format = 1\n[[bodies]]\nfile = '{BOX.as_posix()}'\ndraft = 0.5\n")
    assert user.open(case, dropped=True) is None
    assert user.state.fault.startswith("case.toml needs b_control.stl. Select both")
    (folder / BOX.name).write_bytes(BOX.read_bytes())
    assert user.open(case, dropped=True).design.case.vessel.hydrostatics.volume == pytest.approx(3.0602, rel=1e-4)


@pytest.mark.parametrize("name", example_files())
def test_each_control_of_each_example_can_be_set_to_its_own_value(name):
    source = Source(example_files()[name])
    parent = source.load()
    labels = [(control.group, control.label) for control in controls_of(source).values()]
    assert len(set(labels)) == len(labels)
    for key, control in controls_of(source).items():
        if is_number := isinstance(control, Number):
            assert control.least <= control.value <= control.most
        design = design_of(source, choice_of(source, {key: str(control.value) if is_number else control.value}).design)
        volume = (
            control.value * control.size / parent.water.density if key == MASS else parent.vessel.hydrostatics.volume
        )
        assert design.case.vessel.hydrostatics.volume == pytest.approx(volume, rel=1e-3)


def test_a_sloping_deck_keeps_its_breadth():
    hull = michell.shapes.wigley(60, 8, 2.6, freeboard=4).refloated(trim_deg=3)
    grids = hull_grids(hull, 1)
    (rings,) = np.frombuffer(base64.b64decode(grids["points"]), "<f4").reshape(*grids["shape"], 3)
    deck = np.array([ring[ring[:, 2] == ring[:, 2].max()][0] for ring in rings[2:-2]])
    along = (deck[:, 0] - deck[:, 0].mean()) / 30
    assert deck[:, 1] == pytest.approx(4 * (1 - along**2), abs=0.1)


def test_a_loaded_vessel_is_tabled_and_exported_as_it_floats_at_rest(user, folder):
    user.open("pilot-boat")
    frame = user.enter("bodies.0.length", 19)
    assert frame.design.case.vessel.hydrostatics.volume > 28  # as it is drawn
    table = dict(figures.hydrostatics_of(frame))
    assert float(table["Displacement, t"]) == pytest.approx(24, rel=1e-3)
    assert float(table["Centre of buoyancy, x, m"]) == pytest.approx(-1.9, abs=0.02)
    (surface := folder / "hull.stl").write_bytes(downloads.surface(frame).content)
    volume = michell.read_vessel(surface, waterline=0).hydrostatics.volume
    assert volume * frame.design.case.water.density == pytest.approx(24_000, rel=5e-3)
    still = user.enter(SPEED, 0).attitude
    note = f"a sinkage of {still.sinkage:.3f} m and a trim of {still.trim_deg:.2f}° even at rest"
    assert any(note in text for text in figures.notes_of(frame))
    assert any("whatever mass" in text for text in figures.notes_of(user.enter(FREE, False)))


def test_a_mass_and_a_speed_outlast_a_saved_file_that_sets_neither(user, case_file):
    head = HEAD + "design_speed = { froude = 0.3 }\n"
    case_file.write_text(head + BODY.format(30, 3, 0))
    user.open(case_file)
    user.enter(MASS, 50)
    user.enter(SPEED, 11)
    case_file.write_text(head + BODY.format(32.5, 3, 0))
    user.do(user.session.watch)
    assert [user.shown(key).text for key in (MASS, SPEED)] == ["50", "11"]
    case_file.write_text(head.replace("0.3", "0.35") + BODY.format(32.5, 3, 0).replace("1.5", "1.4"))
    user.do(user.session.watch)
    assert user.state.entries == {}


def test_notes_speak_of_switches_and_of_no_command(user):
    user.open("monohull")
    user.enter(SHALLOW, True)
    notes = " ".join(figures.notes_of(user.enter(DEPTH, 8)))
    assert 'To count it, switch on "Free to sink and trim".' in notes
    assert "michell" not in notes
    advice = michell.Finding("other", "Give `free=False`.")
    assert sentences([advice], user.state.source) == ['Switch off "Free to sink and trim".']


def test_the_roll_is_shown_in_a_beam_sea(user, command, folder):
    user.open("monohull")
    user.enter(SEA, True)
    user.enter("speed_loss.heading_deg", 90)
    found = json.loads(command("speed-loss", str(user.saved(folder)), "--json").stdout)["computed"]
    assert user.figure("roll").value == f"{found['response']['roll_deg'][0]:.2f}°" != "0.00°"


@pytest.mark.parametrize("tested", ["hull.step", "towed.toml"])
def test_a_tested_hull_in_cad_is_read_in_a_process(user, case_file, folder, monkeypatch, tested):
    pytest.importorskip("OCP")
    michell.write_hull(michell.shapes.wigley(30, 3, 1.5, stations=21, waterlines=9), folder / "hull.step")
    (folder / "towed.toml").write_text('format = 1\nbodies = [{ file = "hull.step", draft = 1.5 }]')
    (folder / "test.csv").write_text("Speed (m/s),RT (N)\n1,4.5\n1.4,10\n1.8,19\n")
    table = f'[calibration]\ntowing_test = "test.csv"\nscale = 10\ntested_hull = "{tested}"\n'
    case_file.write_text(HEAD + BODY.format(31, 3, 0) + table + "tested_draft = 1.5" * (tested == "hull.step"))
    expected = michell_design.read_case(case_file).resistance(10 * michell.KNOT).total
    monkeypatch.setattr("michell_design.cases.reading.read_file", None)  # Only another process can read it now.
    assert user.open(case_file).here.resistance.total[0] == pytest.approx(expected)
    assert {"hull.step", "test.csv", tested} <= {path.name for path in user.state.source.stamps}


def test_a_dropped_case_does_not_take_one_file_for_two_of_its_name(user, folder):
    (folder / "hull.stl").write_bytes(BOX.read_bytes())
    bodies = '[{ file = "main/hull.stl", draft = 0.5 }, { file = "side/hull.stl", draft = 0.5, y = 6 }]'
    (case := folder / "case.toml").write_text(f"format = 1\nbodies = {bodies}")
    assert user.open(case, dropped=True) is None
    assert "two files named hull.stl" in user.state.fault


def test_a_downloaded_archive_can_be_dropped_back(user, folder):
    user.open(BOX, {"draft": 0.4})
    frame = user.enter(DRAFT, 0.5)
    name, content = downloads.case_file(frame)
    (folder / name).write_bytes(content)
    again = user.open(dropped.main_file(dropped.unpacked([folder / name])), dropped=True)
    assert again.here.resistance.total == pytest.approx(frame.here.resistance.total)


def archive_of(folder, members):
    with zipfile.ZipFile(path := folder / "boat.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_an_archive_is_unpacked_into_its_own_folder_alone(folder):
    files = dropped.unpacked([archive_of(folder, {"../a.csv": "a", "..\\b.csv": "b", "__MACOSX/._a.csv": ""})])
    assert files == [folder / "boat.files" / name for name in ("a.csv", "b.csv")]
    assert [file.read_text() for file in files] == ["a", "b"]


@pytest.mark.parametrize(
    ("members", "reason"),
    [({}, "empty"), ({"a.csv": "0" * 2000}, "too much"), ({"a.csv": "", "2/a.csv": ""}, "Two of"), (None, "damaged")],
)
def test_an_unfit_archive_is_refused(folder, monkeypatch, members, reason):
    monkeypatch.setattr(dropped, "MAX_SURFACE_BYTES", 1000)
    path = archive_of(folder, members or {})
    if members is None:
        path.write_bytes(path.read_bytes()[:10])
    with pytest.raises(michell.InputError, match=reason):
        dropped.unpacked([path])
