"""Scatter diagrams as people save them."""

import numpy as np
import openpyxl
import pytest

from michell import InputError
from michell_design.cases.scatter import read_scatter

SEAS = np.array(
    [(0.5, 4.5, 0.3), (0.5, 5.5, 0.2), (1.5, 4.5, 0.1), (1.5, 5.5, 0.25), (1.5, 6.5, 0.1), (2.5, 6.5, 0.05)]
)
LAYOUTS = {
    "middles": "Hs\\Tp,4.5,5.5,6.5\n0.5,30,20,0\n1.5,10,25,10\n2.5,0,0,5",
    "ranges and totals": "Route 12 all year\n,Tp (s)\nHs (m),4-5,5-6,6-7,Total\n0-1,60,40,,100\n1-2,20,50,20,90\n"
    "2-3,-,-,10,10\nTotal,80,90,30,200",
    "totals with no label": "Hs/Tp,4.5,5.5,6.5,\n0.5,30,20,,50\n1.5,10,25,10,45\n2.5,,,5,5\n,40,45,15,100",
    "open ends and per cents": "Hs/Tp;<5 s;5 - 6 s;>6 s\n< 1,0 m;30,0%;20,0%;\n1,0 - 2,0 m;10%;25%;10%\n2,0+;;;5%",
    "heights across": "Tp/Hs,0.5,1.5,2.5\n4.5,0.3,0.1,0\n5.5,0.2,0.25,0\n6.5,0,0.1,0.05",
    "a corner the other way": "Tp/Hs,4.5,5.5,6.5\n2.5,0,0,5\n1.5,10,25,10\n0.5,30,20,0",
    "ends in two cells": ",Tp from,4,5,6\nHs from,to,5,6,7\n0,1,30,20,0\n1,2,10,25,10\n2,3,0,0,5",
    "intervals": 'Hs Tp,"(4, 5]","(5, 6]","(6, 7]"\n"(0.0, 1.0]",30,20,0\n"(1.0, 2.0]",10,25,10\n"(2.0, 3.0]",0,0,5',
    "centimetres": "Hs (cm) / Tp (s),4.5,5.5,6.5\n50,30,20,0\n150,10,25,10\n250,0,0,5",
    "three columns": "Hs (m),Tp (s),Count\n" + "\n".join(f"{h},{t},{100 * p:g}" for h, t, p in SEAS) + "\nTotal,,100",
    "columns in any order": "# probability tp hs\n" + "\n".join(f"{p} {t} {h}" for h, t, p in SEAS[::-1]),
    "both periods": "Hm0,Tz,Tp,%\n" + "\n".join(f"{h},{t / 1.4},{t},{100 * p:g}" for h, t, p in SEAS),
}


@pytest.fixture
def read(tmp_path):
    def read_text(text, period=None):
        (tmp_path / "route.csv").write_text(text, encoding="utf-8")
        return read_scatter(tmp_path / "route.csv", period)

    return read_text


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_seas(read, layout):
    scatter = read(LAYOUTS[layout])
    assert (np.transpose(scatter[:3]), scatter.period) == (pytest.approx(SEAS), "peak")


def test_a_workbook_gives_them_too(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Zero-crossing period"], [], [None, "Hs", "4-5", "5-6", "6-7"], [None, 0.5, 30, 20]):
        book.active.append(row)
    book.active.append([None, 1.5, 10, 25, 10])
    book.active.append([None, 2.5, None, None, 5])
    book.save(tmp_path / "route.xlsx")
    scatter = read_scatter(tmp_path / "route.xlsx")
    assert (np.transpose(scatter[:3]), scatter.period) == (pytest.approx(SEAS), "zero-crossing")


def test_heights_in_feet_are_converted(read):
    assert read("Hs (ft),Tp,n\n5,8,1\n10,9,1").heights == pytest.approx([1.524, 3.048])


def test_a_period_with_no_name_is_asked_for(read):
    text = LAYOUTS["middles"].replace("Tp", "Period")
    with pytest.raises(InputError, match="which period"):
        read(text)
    assert read(text, "zero-crossing").period == "zero-crossing"
    with pytest.raises(InputError, match="name the peak period"):
        read(LAYOUTS["middles"], "zero-crossing")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Tp", "Te", "energy periods"),
        ("1.5,10", "02-Jan,10", "Row 3, column 1: '02-Jan' is no class"),
        ("5.5", "05-Jun", "Row 1, column 3: '05-Jun' is no class"),
        (",25,", ",2S,", "Row 3, column 3"),
        (",25,", ",-25,", "negative"),
        ("0,0,5", "0", "cut short"),
        ("2.5,", "0.5,", "out of order"),
        ("0.5,30,20,0\n1.5,10,25,10\n2.5", "50,30,20,0\n150,10,25,10\n250", "name their unit"),
        ("30,20,0\n1.5,10,25,10\n2.5,0,0,5", "0,0,0", "ever occurs"),
        ("Hs\\Tp,4.5,5.5,6.5\n", "", "no scatter diagram"),
    ],
)
def test_a_fault_is_named(read, old, new, words):
    with pytest.raises(InputError, match=words):
        read(LAYOUTS["middles"].replace(old, new))
