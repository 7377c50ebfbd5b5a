"""`michell batch`: replies held against the library, and bad lines."""

import io
import json
import os
import signal
import subprocess
import sys
import tomllib
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
from michell.base import unwarned, warns
from michell_design.batch import protocol, results
from michell_design.jobs.example import example_files

HULL = michell.shapes.wigley(100, 10, 6.25)
INLINE = {key: getattr(HULL, key).tolist() for key in ("stations", "waterlines", "half_breadths")}
SHAPE = {"shape": "wigley", "length": 100, "beam": 10, "draft": 6.25}
GOOD = {"id": 7, "result": "wave_resistance", "bodies": [SHAPE], "speeds": {"speed": 9.4}}
COMMAND = [sys.executable, "-m", "michell_design", "batch"]
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def line(**keys):
    return json.dumps(GOOD | keys).encode() + b"\n"


def strict(reply):
    assert reply.index(b"\n") == len(reply) - 1
    return json.loads(reply.decode("ascii"), parse_constant=pytest.fail)


def ask(**keys):
    return strict(protocol.reply(line(**keys)))


def test_offsets_inline_give_the_library_s_waves():
    reply = ask(bodies=[INLINE | {"spacing": 30}], speeds={"speed": [8, 9.4]}, water={"depth": 40})
    waves = michell.wave_resistance(michell.Vessel.catamaran(HULL, 30), [8, 9.4], michell.Water(depth=40)).to_dict()
    findings = {key: waves.pop(key) for key in ("warnings", "warning_codes")}
    assert reply == {"id": 7, "notes": [], "note_codes": [], **findings, "result": waves}


def test_total_resistance_and_power():
    propulsion = {"propulsive_efficiency": 0.5}
    keys = {"bodies": [INLINE], "resistance": {"frontal_area": 90}, "propulsion": propulsion}
    result = ask(result="total_resistance", **keys)["result"]
    total = empirical.total_resistance(HULL, 9.4, frontal_area=90).total
    assert result["total"] == pytest.approx([total])
    assert result["power"]["delivered"] == pytest.approx([2 * 9.4 * total])


def test_hydrostatics_need_no_speeds():
    result = ask(result="hydrostatics", speeds={})["result"]
    assert result["volume"] == pytest.approx(4 / 9 * 100 * 10 * 6.25, rel=1e-3)


def test_a_case_is_a_request(record):
    path = example_files()["monohull"]
    reply = strict(protocol.reply(json.dumps(tomllib.loads(path.read_text("utf-8"))).encode()))
    assert reply["result"].items() <= record("resistance", path).items()
    assert reply["result"]["speed_for_power"]["speed"] > 0


def test_offsets_come_back_as_bodies():
    keys = {"bodies": [SHAPE | {"spacing": 25, "x": 3}], "floating": {"draft": 5}}
    bodies = ask(result="offsets", **keys)["result"]["bodies"]
    assert [body["y"] for body in bodies] == [12.5, -12.5]
    assert ask(bodies=bodies) == ask(**keys)


@pytest.mark.parametrize("real_fluid", [False, True])
def test_the_gradient_matches_differences_of_replies(real_fluid):
    def result(change, **keys):
        offsets = HULL.half_breadths.copy()
        offsets[30, 15] += change
        bodies = [INLINE | {"y": 30}, INLINE | {"half_breadths": offsets.tolist()}]
        return ask(bodies=bodies, **keys)["result"]

    gradient = np.array(result(0, gradient=True, resistance={"real_fluid": real_fluid})["gradient"])
    assert gradient.shape == (2, 1, *HULL.half_breadths.shape)
    ahead, behind = (result(step, resistance={"real_fluid": real_fluid, "rtol": 1e-7}) for step in (0.05, -0.05))
    assert gradient[1, 0, 30, 15] == pytest.approx((ahead["resistance"][0] - behind["resistance"][0]) / 0.1, rel=1e-3)


@pytest.mark.parametrize("result", ["wave_resistance", "total_resistance"])
def test_warnings_are_in_every_reply_and_nowhere_else(recwarn, result):
    first, second = (ask(result=result, bodies=[SHAPE | {"beam": 40}])["warnings"] for _ in range(2))
    assert first == second != []
    assert not recwarn


@pytest.mark.parametrize("identifier", [0, 2**70, -1.5, "船\u2028\n", None, True, {"run": [1, 2]}])
def test_an_id_is_echoed(identifier):
    for reply in (ask(id=identifier), ask(id=identifier, bodies=[])):
        assert repr(reply["id"]) == repr(identifier)


def test_a_file_is_parsed_again_only_when_it_or_its_options_change(folder, monkeypatch):
    parsed, parse = [], unwarned(results.read_file)
    monkeypatch.setattr(results, "read_file", warns(lambda path, **keys: parsed.append(path) or parse(path, **keys)))
    path = folder / "hull.csv"

    def beam(**options):
        return ask(result="hydrostatics", bodies=[{"file": str(path), **options}])["result"]["beam"]

    michell.write_hull(michell.Hull([0, 50, 100], [-4, 0], [[0, 0], [1, 3], [0, 0]]), path)
    assert (beam(), beam(x=5), len(parsed)) == (6, 6, 1)
    before = path.stat()
    michell.write_hull(michell.Hull([0, 50, 100], [-4, 0], [[0, 0], [1, 5], [0, 0]]), path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size
    assert (beam(), beam(draft=2), len(parsed)) == (10, 6, 3)
    path.unlink()
    assert "Cannot read" in ask(bodies=[{"file": str(path)}])["error"]


def test_the_tables_beside_a_michlet_file_count_as_part_of_it(folder):
    (folder / "useroff1.csv").write_text("1")
    before = results._fingerprint(folder / "in.mlt")
    (folder / "useroff1.csv").write_text("2")
    assert results._fingerprint(folder / "in.mlt") != before


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_no_hull_file(folder):
    os.mkfifo("hull.csv")
    assert "ordinary file" in ask(bodies=[{"file": "hull.csv"}])["error"]


BAD_LINES = {
    "blank": (b"\n", "blank"),
    "only a mark and CRLF": (b"\xef\xbb\xbf\r\n", "blank"),
    "cut short": (b'{"id": 1, "bodies": [\n', "not valid JSON"),
    "no object": (b"[1]\n", "must be a JSON object"),
    "not UTF-8": (b'{"name": "\xe9"}\n', "UTF-8"),
    "half a surrogate": (b'{"id": "\\ud800"}\n', "not valid JSON"),
    "deep": (b"[" * 100_000 + b"\n", "not valid JSON"),
    "endless id": (b'{"id": 1e999}\n', "id is inf"),
    "NaN": (line(water={"depth": np.nan}), "water.depth is nan"),
    "NaN offset": (line(bodies=[INLINE | {"half_breadths": [[0, np.nan]]}]), "bodies.0.half_breadths.0.1 is nan"),
    "huge float": (line().replace(b"9.4", b"1e999"), "speeds.speed is inf"),
    "huge whole number": (line().replace(b"9.4", b"9" * 400), "speeds.speed is 999"),
    "more digits than Python reads": (line().replace(b"9.4", b"9" * 5000), "not valid JSON"),
    "huge speed": (line(speeds={"speed": 1e300}), "over the limit"),
    "ragged": (line(bodies=[INLINE | {"half_breadths": [[0, 1], [0]]}]), "equal length"),
    "code": (line(bodies=[SHAPE | {"beam": "2 * 5"}]), "must be a number"),
    "misspelt": (line(speed=5), "'speed' is not a key"),
    "two sources": (line(bodies=[INLINE | {"file": "a.csv"}]), "'file' is not a key"),
    "no bodies": (line(bodies={}), "list of one or more objects"),
    "no speeds": (line(speeds={}), "no speeds"),
    "later format": (line(format=2), "format is 2"),
    "gradient of a total": (line(gradient=True, result="total_resistance"), "Only wave resistance"),
    "gradient afloat": (line(gradient=True, floating={"draft": 5}), "without floating"),
    "gradient on angles": (line(gradient=True, resistance={"angles": 100}), "Leave out resistance.angles"),
    "huge reply": (line(gradient=True, speeds={"speed": {"start": 5, "stop": 9, "count": 9999}}), "fewer speeds"),
    "too long": (b" " * protocol.MAX_REQUEST_BYTES + line(), "over the limit of 4,000,000 bytes"),
}


@pytest.mark.parametrize("name", BAD_LINES)
def test_a_bad_line_gets_an_error_and_the_next_is_served(name):
    bad, message = BAD_LINES[name]
    error, following = map(strict, protocol.replies(io.BytesIO(bad + line())))
    assert error.keys() == {"id", "error", "error_code"}
    assert message in error["error"]
    assert following == ask()


@pytest.mark.parametrize("ending", [b"\n", b"\r\n"])
@pytest.mark.parametrize("excess", [0, 1, 2, 3])
def test_the_limit_of_size_is_exact(ending, excess):
    padded = line().strip().ljust(protocol.MAX_REQUEST_BYTES + excess) + ending
    first, second = map(strict, protocol.replies(io.BytesIO(padded + line())))
    assert ("error" in first, "error" in second) == (excess > 0, False)


def test_a_long_line_is_not_held_in_memory():
    stream = io.BytesIO(b"1" * 20 * protocol.MAX_REQUEST_BYTES)
    tracemalloc.start()
    (reply,) = protocol.replies(stream)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "over the limit" in strict(reply)["error"]
    assert peak < 3 * protocol.MAX_REQUEST_BYTES


VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["speed", "depth", "draft"]), inner),
    max_leaves=5,
)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.sampled_from(["id", "result", "bodies", "water", "speeds", "floating", "x", "y", *INLINE]), VALUES)
def test_any_value_gets_a_result_or_a_reason(key, value):
    keys = {"bodies": [INLINE | {key: value}]} if key in ("x", "y", *INLINE) else {key: value}
    assert "michell failed" not in ask(**keys).get("error", "")


def test_a_fault_of_our_own_is_a_reply_too(monkeypatch):
    monkeypatch.setattr(protocol, "requested_result", lambda *_: {"resistance": np.nan})
    assert "Please report it" in ask()["error"]


def exchange(process, request):
    process.stdin.write(request)
    process.stdin.flush()
    return strict(process.stdout.readline())


def test_a_process_answers_each_line_at_once_and_keeps_stdout_clean():
    noisy = (
        "import os; from michell_design.batch import protocol; from michell_design.cli import run; "
        "reply = protocol.reply; "
        "protocol.reply = lambda line: (print('noise'), os.write(1, b'noise'), reply(line))[-1]; run()"
    )
    legacy = os.environ | {"PYTHONIOENCODING": "cp1252", "LC_ALL": "C"}
    with subprocess.Popen([sys.executable, "-c", noisy, "batch"], env=legacy, **PIPES) as process:
        windows = json.dumps(GOOD | {"id": "船"}, ensure_ascii=False).encode("utf-8-sig") + b"\r\n"
        assert exchange(process, windows) == ask(id="船")
        assert "error" in exchange(process, b"\xff\n")
        output, errors = process.communicate(line().strip())
    assert (strict(output), process.returncode, errors.count(b"noise")) == (ask(), 0, 6)


def test_a_closed_pipe_ends_it_without_a_traceback():
    with subprocess.Popen(COMMAND, **PIPES) as process:
        process.stdout.close()
        process.stdin.write(b"\n")
        process.stdin.flush()
        process.wait(60)
        assert b"Traceback" not in process.stderr.read()


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C goes to a whole console")
def test_ctrl_c_ends_it_without_a_traceback():
    def hear_ctrl_c():  # A test run in the background would pass its deafness on.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(COMMAND, preexec_fn=hear_ctrl_c, **PIPES) as process:
        exchange(process, b"\n")
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stdout.read(), process.stderr.read().strip()) == (130, b"", b"")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"bodies": [SHAPE | {"beam": -10}]}, "bodies.0.beam is -10, but must be greater than 0."),
        ({"fins": {}}, "fins is {}, but must be a list."),
    ],
)
def test_a_fault_is_named_alone_with_no_advice_on_toml(keys, message):
    assert ask(**keys)["error"] == message
