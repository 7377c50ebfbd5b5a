"""One finding, as each way in words it for its own user."""

import json
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from michell import KNOT, Finding, InputError, read_hull, shapes, write_hull
from michell.base import issue_warnings
from michell_design import read_case
from michell_design.batch.protocol import reply
from michell_design.cases.wording import KeyWording
from michell_design.cli import main
from michell_design.output import options
from michell_design.output.flags import SPEEDS
from michell_design.output.printing import print_json
from michell_design.output.speed_units import KNOTS, SpeedUnit
from michell_design.output.terminal import plain_messages
from michell_design.output.wording import FlagWording, UserWording
from michell_design.report.page import ClientWording
from michell_design.view.wording import ControlWording

CASE = 'format = 1\nbodies = [{ shape = "wigley", length = 40, beam = 3, draft = 2 }]\n'


def worded(template, wording):
    return wording.reword(Finding("test", template))


def too_slow(knots):
    return Finding("too-slow", "At {speeds:each speed} the waves are short.", speeds=knots * KNOT)


@pytest.mark.parametrize(
    ("template", "shown"),
    [
        ("Give `station_spacing` or `length`.", "Give --station-spacing or --length."),
        ("Give `bow='-x'` or `units='mm'`.", "Give --bow -x or --units mm."),
        ("Give `fair=False`, `slender=True`, `draft=6.15`.", "Give --no-fair, --slender, --draft 6.15."),
        ("Give `beam=...` and `stations=[0, 0.5, 1]`.", "Give --beam ... and --stations 0,0.5,1."),
        ("Try `layers=['Hull', 'Keel fin']`, or `layers`.", 'Try --layer "Hull" --layer "Keel fin", or --layer.'),
        ("Try `sheet='Hull offsets'`.", 'Try --sheet "Hull offsets".'),
        ("Give `air_density=1.2` or `shaft_x`.", "Give resistance.air_density = 1.2 or attitude.shaft_x."),
        ("a/design_draft.csv: give the stations, at y = 3.", "a/design_draft.csv: give the stations, at y = 3."),
    ],
)
def test_a_command_shows_its_own_flags_and_else_the_keys(template, shown):
    assert worded(template, FlagWording(click.Context(main.commands["resistance"]))) == shown


@pytest.mark.parametrize(
    ("wording", "shown"),
    [
        (FlagWording(click.Context(main.commands["resistance"])), "--free; --method panel; --draft"),
        (KeyWording(), 'attitude.free = true; resistance.method = "panel"; draft'),
        (ControlWording(), 'the switch "Free to sink and trim"; the button "Solve by panels"; "Draft"'),
        (ClientWording(), 'the condition "free to sink and trim"; the panel method; the draft'),
    ],
)
def test_each_way_in_names_its_own_means(wording, shown):
    assert worded("`free=True`; `method='panel'`; `draft`", wording) == shown


@pytest.mark.parametrize(
    ("unit", "shown"),
    [(KNOTS, "12.25 knots"), (SpeedUnit("speed", 1), "6.3 m/s"), (SpeedUnit("froude", 20), "Froude number 0.315")],
)
def test_speeds_are_in_the_unit_asked_for(unit, shown):
    assert UserWording(unit).reword(too_slow(12.25)) == f"At {shown} the waves are short."


@click.command()
@plain_messages()
@options.flag_options("speeds", SPEEDS)
def job(speeds):
    findings = [too_slow(knots) for knots in speeds["knots"]]
    issue_warnings(findings)
    print_json({"warnings": findings, "inner": [{"notes": findings[:1], "reason": findings[0]}]})


def test_a_command_merges_warnings_that_differ_only_in_the_speed():
    result, first = CliRunner().invoke(job, "--knots 5,3,4"), "At 5 knots the waves are short."
    assert result.stderr == "Warning: At 3, 4, 5 knots the waves are short.\n"
    assert json.loads(result.stdout) == {
        "warnings": ["At 3, 4, 5 knots the waves are short."],
        "warning_codes": ["too-slow"],
        "inner": [{"notes": [first], "note_codes": ["too-slow"], "reason": first}],
    }


def test_an_error_speaks_of_the_speed_that_was_written(command):
    assert "'-5' is negative" in command("resistance hull.csv --knots -5", status=2).stderr
    efficiency = "propulsion.propulsive_efficiency = { knots = [-5, 20], values = [0.6, 0.7] }\n"
    Path("a.toml").write_text(CASE + efficiency)
    assert "is -5 knots" in command("resistance a.toml --knots 15", status=1).stderr


def test_a_batch_error_names_the_key_and_has_a_code():
    body = {"shape": "wigley", "length": 40, "beam": 3, "draft": 2}
    request = {"bodies": [body], "speeds": {"knots": 15}, "propulsion": {"sea_margin": 0.1}}
    answer = json.loads(reply(json.dumps(request).encode()))
    assert answer["error_code"] == "no-propulsive-efficiency"
    assert "Give propulsion.propulsive_efficiency." in answer["error"]


def test_a_case_s_hull_file_is_mended_by_keys_and_a_bare_one_by_flags(command):
    write_hull(shapes.wigley(40, 3, 2), "hull.stl")
    Path("a.toml").write_text('format = 1\nbodies = [{ file = "hull.stl", draft = 1, waterline = 0 }]\n')
    with pytest.raises(InputError) as in_python:
        read_hull("hull.stl", draft=1, waterline=0)
    with pytest.raises(InputError) as in_case:
        read_case("a.toml")
    assert in_case.value.finding.code == in_python.value.finding.code != "invalid-input"
    assert "--draft" in command("hydrostatics hull.stl --draft 1 --waterline 0", status=1).stderr
    assert command("hydrostatics a.toml", status=1).stderr == f"Error: {in_case.value}\n"
