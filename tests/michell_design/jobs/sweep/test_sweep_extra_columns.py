"""The columns that ``columns`` under ``[sweep]`` adds, against the Wigley hull's closed forms."""

import numpy as np
import pytest

import michell
from michell_design import read_case, read_sweep, sweep
from michell_design.jobs.sweep.ranking import rank

CASE = """format = 1
bodies = [{{ shape = "wigley", length = 40, beam = 4, draft = 2 }}]
speeds = {{ knots = [12, 15] }}
attitude = {{ {attitude} }}
sweep = {{ columns = {columns}, values = {{ "bodies.0.beam" = [4, 5, -1] }} }}
"""
ALL = ["metacentric_height", "uncertainty", "buoyancy_x", "buoyancy_z", "longitudinal_metacentric_height"]


def swept(folder, columns=ALL, attitude="centre_of_mass_z = -0.2"):
    (folder / "case.toml").write_text(CASE.format(columns=columns, attitude=attitude))
    return read_sweep(sweep(folder / "case.toml", folder / "table.csv", workers=1).path)


@pytest.mark.parametrize("free", ["true", "false"])
def test_the_columns_hold_the_closed_forms_and_the_band(tmp_path, free):
    table, beams = swept(tmp_path, attitude=f"centre_of_mass_z = -0.2, free = {free}"), np.array([4, 4, 5, 5])
    assert table["buoyancy_z"][:4] == pytest.approx([-3 / 8 * 2] * 4, rel=2e-3)
    assert table["buoyancy_x"][:4] == pytest.approx([0] * 4, abs=1e-9)
    assert table["metacentric_height"][:4] == pytest.approx(3 / 35 * beams**2 / 2 - 0.75 + 0.2, abs=3e-3)
    assert table["longitudinal_metacentric_height"][:4] == pytest.approx([3 / 40 * 40**2 / 2 - 0.55] * 4, rel=2e-3)
    assert table["uncertainty"][:2] == pytest.approx(read_case(tmp_path / "case.toml").resistance().uncertainty)
    assert np.isnan([table[name][4] for name in ALL]).all()
    best = rank(table, limits={"metacentric_height": (0.3, None)}).levels[0].best
    assert table["bodies.0.beam"][best].tolist() == [5]


def test_a_table_with_them_resumes(tmp_path):
    swept(tmp_path)
    whole = (tmp_path / "table.csv").read_bytes()
    (tmp_path / "table.csv").write_bytes(whole[: len(whole) * 2 // 3])
    swept(tmp_path)
    assert (tmp_path / "table.csv").read_bytes() == whole


def test_what_is_missing_is_named(tmp_path):
    with pytest.raises(michell.InputError, match="needs centre_of_mass_z"):
        swept(tmp_path, attitude="")
    with pytest.raises(michell.InputError, match=r"columns.*metacentric_height"):
        swept(tmp_path, ["gm"])
    with pytest.raises(michell.InputError, match="Add it to columns"):
        rank(swept(tmp_path, []), limits={"uncertainty": (None, 1)})
