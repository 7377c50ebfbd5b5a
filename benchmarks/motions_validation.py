"""Score the motions against the towing tank, fit their constants, and on request write the manual's table and plots."""

import argparse
import os
import re
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import motions_tank
from michell.files.text.disk import write_text
from michell_design.output.figures import COLOURS, save_figure, styled
from motions_tank import QUANTITIES, Flow
from seakeeping.motions.damping import FITTED, Constants
from validation import DOCS, table

PAGE = DOCS / "motions-validation.md"
METHODS = {"strip": "Strips", "panel": "Panels"}
LABELS = ("Heave / a", "Pitch / ka", "Added resistance / (ρga²B²/L)")  # noqa: RUF001
DRAWN = ("Wigley I, Fn 0.3", "Wigley III, Fn 0.3", "Wigley IV, Fn 0.2", "KCS, Fn 0.26", "KVLCC2, Fn 0.142")
# The tests cannot tell viscous lift from cross-flow drag. So the lift is held, and the drag is the best of these.
DRAGS = np.arange(25) / 20


def fit(errors):
    """Return the place in `DRAGS` of the least mean error. `errors` is (drags, methods, tests, quantities)."""
    return int(np.nanmean(errors, axis=2).mean(axis=(1, 2)).argmin())


def left_out(tests, errors):
    """Return the errors of each hull with the drag fitted to the others, and that drag by hull."""
    hulls, unseen, drags = np.array([test.hull_name for test in tests]), np.empty(errors.shape[1:]), {}
    for hull in dict.fromkeys(hulls.tolist()):
        best = fit(errors[:, :, hulls != hull])
        unseen[:, hulls == hull], drags[hull] = errors[best][:, hulls == hull], DRAGS[best]
    return unseen, drags


def _cells(errors):
    return [f"{100 * error:.1f}" if np.isfinite(error) else "" for error in np.ravel(errors)]


def motions_table(tests, shipped, unseen):
    """Lay out two sets of (methods, tests, quantities) errors."""
    hulls, names = np.array([test.hull_name for test in tests]), [name.replace("_", " ") for name in QUANTITIES]
    groups = {"Journée's hulls": np.char.startswith(hulls, "Wigley")} | {hull: hulls == hull for hull in hulls[-2:]}
    rows = []
    for label, chosen in groups.items():
        cells = (_cells(np.nanmean(errors[:, chosen], axis=1)) for errors in (unseen, shipped))
        rows.append([f"**{label}**", *(f"**{left}** ({kept})" for left, kept in zip(*cells, strict=True))])
    rows += [[test.name, *_cells(shipped[:, index])] for index, test in enumerate(tests[:-2])]
    return table(["Error, % of the peak", *(f"{label}: {name}" for label in METHODS.values() for name in names)], rows)


def forces_table(data):
    """Lay out the errors in the forces on Journée's hull III, each the mean over its three speeds."""
    rows = []
    for method, label in METHODS.items():
        errors = [
            motions_tank.wave_load_errors(data, method, froude) | motions_tank.coefficient_errors(data, method, froude)
            for froude in (0.2, 0.3, 0.4)
        ]
        rows.append([label, *_cells(np.mean([list(each.values()) for each in errors], axis=0))])
    return table(["Error, % of the peak", "Heave force", "Pitch moment", *list(errors[0])[2:]], rows)


def drawn(tests):
    figure = Figure(figsize=(9, 1.9 * len(tests) + 0.6), layout="constrained")
    grid = figure.subplots(len(tests), len(QUANTITIES), sharex=True)
    for row, test in zip(grid, tests, strict=True):
        ratios = np.linspace(min(test.ratios[0], 0.5), 2.1, 50)
        for colour, (method, label) in zip(COLOURS, METHODS.items(), strict=False):
            for axes, values in zip(row, Flow(test, method, ratios).computed().values(), strict=True):
                axes.plot(ratios, values, color=colour, label=label)
        for axes, name in zip(row, QUANTITIES, strict=True):
            axes.plot(*test.measured[name], "ko", markersize=3, label="Tank")
        row[0].set_ylabel(test.name)
    for axes, label in zip(grid[0], LABELS, strict=True):
        axes.set_title(label)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    figure.supxlabel("Wavelength / L", size=9)
    return figure


def write(tables, figure):
    page = PAGE.read_text(encoding="utf-8")
    for name, text in tables.items():
        if not (found := re.search(f"<!-- {name} -->\n(.*?)<!-- end -->", page, flags=re.DOTALL)):
            raise SystemExit(f"docs/{PAGE.name} has no marker <!-- {name} -->.")
        page = f"{page[: found.start(1)]}\n{text}\n\n{page[found.end(1) :]}"
    save_figure(figure, DOCS / "images" / "tank-motions.png")
    write_text(PAGE, page)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=os.environ.get("MICHELL_DATA"), help="holds tank/waves/")
    parser.add_argument("--lift", type=float, default=FITTED.viscous_lift, help="the viscous lift to hold in the fit")
    parser.add_argument("--write", action="store_true", help=f"rewrite the tables and plot of docs/{PAGE.name}")
    options = parser.parse_args(arguments)
    if options.data is None or not (options.data / "tank" / "waves").is_dir():
        parser.error("give the folder that holds tank/waves/, or set MICHELL_DATA")
    if options.write and options.lift != FITTED.viscous_lift:
        parser.error("--write needs the viscous lift that is shipped")

    tests = [*motions_tank.journee(options.data), motions_tank.kcs(options.data), motions_tank.kvlcc2(options.data)]
    flows = [[Flow(test, method) for test in tests] for method in METHODS]
    grid = [Constants(options.lift, drag) for drag in DRAGS]
    errors = np.array([[[flow.errors(each) for flow in row] for row in flows] for each in grid])
    unseen, without = left_out(tests, errors)
    print(f"Shipped: {FITTED}\nFitted: {Constants(options.lift, float(DRAGS[fit(errors)]))}")
    print("The drag without", ", ".join(f"{hull}: {drag:.2f}" for hull, drag in without.items()))

    shipped = np.array([[flow.errors() for flow in row] for row in flows])
    tables = {"motions": motions_table(tests, shipped, unseen), "forces": forces_table(options.data)}
    print(*tables.values(), sep="\n\n")
    if options.write:
        with styled():
            write(tables, drawn([test for test in tests if test.name in DRAWN]))


if __name__ == "__main__":
    main()
