"""Optimise some hulls with the defaults, and report how much of each gain the panel method leaves."""

import argparse
import os
import tempfile
import time
from pathlib import Path

import empirical
import michell_design
import seakeeping
from tank_runs import quiet

LEAST_SHARE = 2 / 3
# The correction has seen the default panels, so finer ones judge it.
FINER = {"method": "panel", "fineness": 1.3}
CASE = """
format = 1
[[bodies]]
{body}
[speeds]
froude = {froudes}
[[optimize.shapes]]
[optimize.constraints]
volume = "same"
"""
TRANSOMS = 'shape = "round_bilge"\nlength = 30\nbeam = 2.8\ndraft = 1.4\nspacing = 8\ntransom_ratio = 0.6'
HULLS = {
    "Wigley": ('shape = "wigley"\nlength = 100\nbeam = 10\ndraft = 6.25', [0.3]),
    "Round bilge": ('shape = "round_bilge"\nlength = 60\nbeam = 8\ndraft = 2.6', [0.45]),
    "Catamaran": ('shape = "round_bilge"\nlength = 40\nbeam = 3\ndraft = 1.5\nspacing = 10', [0.6]),
    "Transom catamaran": (TRANSOMS, [0.5]),
    "Transom catamaran, free": (TRANSOMS + "\n[attitude]\nfree = true", [0.5]),
    "Closed stern": ('shape = "round_bilge"\nlength = 60\nbeam = 8\ndraft = 2.6\ntransom_ratio = 0', [0.33]),
}


def optimised(body, froudes, panel_correction):
    """Return the optimum, and the CPU time that it took, s."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.toml"
        path.write_text(CASE.format(body=body, froudes=froudes), encoding="utf-8")
        case = michell_design.read_case(path)
    start = time.process_time()
    return michell_design.optimize(case, panel_correction=panel_correction), time.process_time() - start


def gains(optimum):
    """Return the shares of the total that are saved: by the case's own method, by panels held, and by panels free."""
    designs, speeds = (optimum.parent.vessel, optimum.best.vessel), optimum.speeds
    fixed = [empirical.total_resistance(each, speeds, **FINER).total.mean() for each in designs]
    free = [seakeeping.running_attitude(each, speeds, **FINER).resistance.mean() for each in designs]
    return [1 - after / before for before, after in ((optimum.before, optimum.after), fixed, free)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=os.environ.get("MICHELL_DATA"), help="adds real hulls")
    hulls, data = dict(HULLS), parser.parse_args().data
    if data:
        hulls["Series 60"] = f"file = '{data.resolve() / 'tank/hulls/series60.csv'}'", [0.3]
        hulls["DTMB 5415"] = f"file = '{data.resolve() / 'hulls/dtmb5415.stl'}'\ndraft = 6.15", [0.28]
    missed = []
    with quiet():
        optimised(*HULLS["Wigley"], panel_correction=True)  # Loads the kernels.
        for name, (body, froudes) in hulls.items():
            print(f"{name} at Fn {froudes[0]}")
            for corrects in (False, True):
                optimum, seconds = optimised(body, froudes, corrects)
                correction = optimum.panel_correction
                if not correction or correction.changed:
                    own, fixed, free = gains(optimum)
                how = f"with {correction.designs} designs by panels" if correction else "uncorrected"
                print(
                    f"  {how}, {seconds:.1f} s: {optimum.gain:.1%} promised, {own:.1%} by thin-ship theory, "
                    f"{fixed:.1%} by panels held, {free:.1%} by panels free"
                )
            if (free if optimum.parent.settings.attitude.free else fixed) < LEAST_SHARE * optimum.gain:
                missed.append(name)
    if missed:
        raise SystemExit(f"Panels leave less than {LEAST_SHARE:.0%} of the gain of: {', '.join(missed)}")


if __name__ == "__main__":
    main()
