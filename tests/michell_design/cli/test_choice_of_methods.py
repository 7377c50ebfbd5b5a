"""The flag, the case key, the request and the schemas all offer what the table of flow methods holds."""

import copy
import json
from pathlib import Path

import pytest

from empirical.methods import DEFAULT_METHOD, METHODS
from michell_design.batch.protocol import reply

BODY = {"shape": "wigley", "length": 40, "beam": 3, "draft": 2}
CASE = 'format = 1\nspeeds.knots = 15\nbodies = [{ shape = "wigley", length = 40, beam = 3, draft = 2 }]\n'


def ask():
    request = {"bodies": [BODY], "speeds": {"knots": 15}, "resistance": {"method": "twin"}}
    return json.loads(reply(json.dumps(request).encode()))


@pytest.fixture(autouse=True)
def cases(folder):
    Path("plain.toml").write_text(CASE)
    Path("twin.toml").write_text(CASE + 'resistance.method = "twin"')


def test_a_name_that_the_table_lacks_is_refused_with_those_that_it_has(command):
    flag = command("resistance plain.toml --method twin", status=2).stderr
    key = command("resistance twin.toml", status=1).stderr
    assert all(repr(name) in message for name in METHODS for message in (flag, key, ask()["error"]))


def test_a_method_that_joins_the_table_is_offered_at_once(command, record, monkeypatch):
    twin = copy.copy(DEFAULT_METHOD)
    object.__setattr__(twin, "name", "twin")
    monkeypatch.setitem(METHODS, "twin", twin)
    total = record("resistance plain.toml")["total"]
    for result in (record("resistance plain.toml --method twin"), record("resistance twin.toml"), ask()["result"]):
        assert (result["method"], result["total"]) == ("twin", total)
    for name in ("case", "request"):
        method = json.loads(command(f"schema {name}").stdout)["$defs"]["Resistance"]["properties"]["method"]
        assert method["anyOf"][0]["enum"] == list(METHODS)
