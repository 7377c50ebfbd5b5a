"""The parsers of sections and of other programs' files, on seeded damage and past their limits."""

import gzip
import random
import re
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exports import delftship, freeship, pdstrip
from michell import InputError, RangeWarning, read_file
from michell.files.text import lines

SQUARE = "0 0\n1 0\n1.2 1\n"
MICHLET = (
    "0\n0\n0\n0\n0\n1\n9.81\n999\n1.14\n10\n10000\n1.2\n14.4\n0\n0\n2\n6\n5\n0\n512\n1\n3\n1\n1\n1\n5\n3\n3\n1,0,0\n"
    + "7\n" * 19
    + "0,0,0\n0,1,1\n1,2,2\n0,1,1\n0,0,0\n2.5\n15\n0.5\n0\n0\n3\n1,0,0\n"
    + "0\n1\n0,0\n" * 3
    + "0\n0\n"
)
SAMPLES = {
    "counted.txt": "".join(f"{x} 3\n{SQUARE}" for x in (0, 4, 8)),
    "labelled.txt": "".join(f"Station {x} x = {x} m\n{SQUARE}" for x in (0, 4, 8)),
    "triples.txt": "".join(f"{x} 0 0\n{x} 1 0\n{x} 1.1{x} 0.{x + 1}\n{x} 1.2{x} 1\n\n" for x in (0, 4, 8)),
    "hull.gf": "A\n*\nS\n2\n0,3\n0,0\n4,0\n5,5\n40,3\n0,0\n4,0\n5,5\n**\nC\n0\n1\n0,0,0\nS\n****\n",
    "in.mlt": MICHLET,
    "off.mlt": "0,0,0\n0,1,1\n1,2,2\n0,1,1\n0,0,0\n",
    "half.out": pdstrip(4, 3),
    "whole.out": pdstrip(4, 3, half=False, apart=3),
    "freeship.txt": freeship(4, 6),
    "twin.txt": freeship(4, 4, apart=3),
    "delftship.txt": delftship(4, 4),
}
JUNK = re.split(" ", '0 1 2 -1 0.5 99 1e9 -1e9 1e999 1e-320 1e-29 1e-9 nan inf 3*0 * # // T é KNUCKLE SEGMENT  \n , "')


def damaged(text, generator):
    for _ in range(generator.randint(1, 3)):
        parts = re.split(generator.choice([r"([-.\w]+)", r"([-.\w]+)", r"(.*\n)", r"(.)"]), text)
        if len(parts) < 3:
            break
        place, other = (generator.randrange(1, len(parts), 2) for _ in range(2))
        parts[place] = generator.choice(
            [generator.choice(JUNK), generator.choice(JUNK), parts[other], parts[place] * 2]
        )
        text = "".join(parts[: place + 1 if generator.random() < 0.05 else None])
    return text


def outcome(path, text):
    path.write_text(text, encoding="utf-8")
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", RangeWarning)
        try:
            rest = read_file(path, draft=0.4, **({"length": 9} if path.name == "off.mlt" else {})).vessel.hydrostatics
        except InputError:
            return "refused"
    assert np.isfinite([rest.volume, rest.wetted_area, rest.length, *rest.centre_of_buoyancy]).all(), text
    return "read"


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_result_or_an_input_error(tmp_path, name):
    assert outcome(tmp_path / name, SAMPLES[name]) == "read"
    generator = random.Random(17)
    assert "refused" in {outcome(tmp_path / name, damaged(SAMPLES[name], generator)) for _ in range(60)}


@settings(derandomize=True, max_examples=200)
@given(st.lists(st.text("0123456789+-.eE", min_size=1, max_size=6), min_size=1), st.sampled_from([" ", ",", ";", "\t"]))
def test_the_quick_way_to_split_a_line_agrees_with_the_general_one(fields, separator):
    content = separator.join(fields)
    assert lines._plain_numbers(content) in (None, lines._any_fields(content))


PAST_LIMITS = {
    "2,000 sections": ("a.txt", lambda: "".join(f"x = {x}\n{SQUARE}" for x in range(2001))),
    "20,000 points": ("a.txt", lambda: "".join(f"x = {x}\n" + SQUARE * 6667 for x in (0, 9))),
    "500,000 points": ("a.gf", lambda: "*\n" + "1,2\n" * 510_000),
    "1,000,000 lines": ("a.mlt", lambda: "\r" * 1_000_001),
    "4,001,000 numbers": ("a.out", lambda: "2 T 1\n" + "1 " * 4_001_001),
    "vessel's limit": ("a.mlt", lambda: MICHLET.replace("\n5\n3\n3\n", "\n9000\n9000\n3\n")),
}


@pytest.mark.parametrize("limit", PAST_LIMITS)
def test_a_packed_file_past_a_limit_is_refused(tmp_path, limit):
    name, text = PAST_LIMITS[limit]
    (path := tmp_path / f"{name}.gz").write_bytes(gzip.compress(text().encode(), 1))
    with pytest.raises(InputError, match=limit):
        read_file(path, draft=0.5)
