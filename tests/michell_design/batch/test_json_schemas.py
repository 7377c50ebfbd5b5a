"""The published schemas, held against real cases and requests by an independent validator."""

import json
import tomllib

import pytest
from jsonschema import Draft202012Validator

from michell_design.batch.protocol import reply
from michell_design.jobs.example import example_files

BODY = {"stations": [0, 50, 100], "waterlines": [-4, 0], "half_breadths": [[0, 0], [1, 3], [0, 0]]}
REQUEST = {"id": "a", "result": "wave_resistance", "gradient": True, "bodies": [BODY], "speeds": {"knots": [20]}}


@pytest.fixture
def validator(command):
    return lambda name: Draft202012Validator(json.loads(command("schema", name).stdout))


@pytest.mark.parametrize("name", ["case", "request"])
def test_every_example_case_fits(validator, name):
    check = validator(name)
    check.check_schema(check.schema)
    for path in example_files().values():
        check.validate(tomllib.loads(path.read_text("utf-8")))


def test_a_case_has_no_keys_of_a_request(validator):
    case = {"format": 1, "bodies": [{"file": "hull.csv"}]}
    check = validator("case")
    assert [check.is_valid(case | keys) for keys in ({}, {"id": 1}, {"bodies": [BODY]})] == [True, False, False]


@pytest.mark.parametrize(
    ("change", "valid"),
    [
        ({}, True),
        ({"id": [1], "water": {"depth": None}}, True),
        ({"speeds": {"froude": {"start": 0.3, "stop": 0.4, "count": 2}}}, True),
        ({"bodies": [BODY | {"y": 20}, {"shape": "strut", "length": 50, "beam": 2, "draft": 3}]}, True),
        ({"bodies": []}, False),
        ({"bodies": [BODY | {"file": "hull.csv"}]}, False),
        ({"bodies": [BODY | {"half_breadths": [0, 1]}]}, False),
        ({"bodies": [{"shape": "wigley", "length": 100}]}, False),
        ({"result": "waves"}, False),
        ({"water": {"depth": -1}}, False),
        ({"speed": 5}, False),
    ],
)
def test_the_schema_and_the_server_agree(validator, change, valid):
    assert validator("request").is_valid(REQUEST | change) == valid
    assert ("result" in json.loads(reply(json.dumps(REQUEST | change).encode()))) == valid
