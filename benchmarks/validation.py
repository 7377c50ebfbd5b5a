"""Score the product against the towing tank, and on request write the manual's table and plots."""

import argparse
import os
import re
from functools import partial
from pathlib import Path

import numpy as np

import tank
import tank_agreement
import tank_band
import tank_pairs
import tank_plots
import tank_runs
import tank_score
import tank_series
import tank_squat
import tank_waves
from empirical.methods import METHODS
from empirical.series.estimates import SERIES
from michell.files.text.disk import write_text
from michell_design.output.figures import save_figure, styled
from tank_score import rms

DOCS = Path(__file__).parents[1] / "docs"
BOTH = ("thin-ship", "panel")


def table(header, rows):
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows])


def per_cent(value, form=".1f"):
    return f"{100 * value:{form}} %" if np.isfinite(value) else ""


def label_of(method):
    return tank_plots.STYLES[method]["label"]


def coverage(results, every):
    """Count the runs, and name those with no result."""
    lines = [f"- Only one run in {every} was computed."] * (every > 1)
    for method, predictions in results.items():
        runs, failed = sum(len(each.flows) for each in predictions), sum(len(each.failures) for each in predictions)
        lines.append(
            f"- {label_of(method)}: {runs - failed} of {runs} runs of {len(predictions)} models have a result."
        )
        for each in predictions:
            reasons = {}
            for froude, reason in each.failures:
                reasons.setdefault(reason, []).append(f"{froude:.3g}")
            lines += [
                f"  - Not scored: `{each.model.name}` at Fn {', '.join(at)}: {why}" for why, at in reasons.items()
            ]
    return "\n".join(lines)


def total_cells(predictions, unseen):
    """Each family's error when left out of the fit, and in brackets with the constants shipped."""
    shipped, left_out = tank_score.by_family(predictions), tank_score.by_family(unseen or [])
    cells = {
        "**The score, with each family left out of the fit**": unseen and f"**{per_cent(tank_score.score(unseen))}**",
        "The score, with the constants shipped": per_cent(tank_score.score(predictions)),
    }
    for family in filter(shipped.__contains__, tank.FAMILIES):
        cell = per_cent(shipped[family])
        if family in tank.CORE and family in left_out:
            cell = f"{per_cent(left_out[family])} ({cell})"
        cells[f"`{family}`" + ", beside the score" * (family not in tank.CORE)] = cell
    return cells


def attitude_cells(predictions):
    cells = {}
    for quantity, label, unit in (("sinkage", "Sinkage / L x 1000", 1000), ("trim_deg", "Trim, degrees", 1)):
        errors = tank_score.by_family(predictions, quantity)
        if np.isfinite(score := tank_score.core_mean(errors)):
            worst = max(errors.keys() & set(tank.CORE), key=errors.get)
            cells[f"{label} (the worst family)"] = f"{unit * score:.2f} (`{worst}`, {unit * errors[worst]:.2f})"
    return cells


def pair_cells(predictions):
    kinds, cells = tank_pairs.by_kind(predictions), {}
    named = {f"Pairs that differ in {kind}": ratios for kind, ratios in kinds.items()}
    if kinds:
        named = {"**All pairs**: error of the ratio; better one picked": tank_pairs.joined(kinds.values())} | named
    for label, ratios in named.items():
        if ratios.picked.size:
            cells[label] = f"{per_cent(rms(ratios.errors))}; {per_cent(ratios.picked.mean(), '.0f')}"
    ends = [each for name in ("4215", "4217") for each in predictions if each.model.name == f"series60-{name}"]
    if len(ends) == 2:
        froude, *ratios = tank_pairs.ratios(*ends)
        tank_rise, rise = (
            " and ".join(per_cent(value - 1, "+.1f") for value in np.interp([0.26, 0.3], froude, each))
            for each in ratios
        )
        cells[f"Series 60, model 4215 to 4217, at Fn 0.26 and 0.30. Tank: {tank_rise}"] = rise
    return cells


def band_cells(predictions, unseen):
    groups = {
        "**The band**, families left out: runs held; mean width": unseen,
        "The band, with the constants shipped": [each for each in predictions if each.model.family in tank.CORE],
        "The band, beside the score": [each for each in predictions if each.model.family not in tank.CORE],
    }
    figures = {label: tank_band.held(runs) for label, runs in groups.items() if runs}
    return {label: f"{per_cent(held, '.0f')}; ±{per_cent(width)}" for label, (held, width) in figures.items()}


def wave_cell(traces, method, unit, form):
    """Give the RMS difference from the tanks' mean, and that mean's own RMS at the same points."""
    traces = [trace for trace in traces if method in trace.computed]
    if not traces:
        return ""
    measured = np.hstack([np.ma.masked_invalid(list(each.measured.values())).mean(0).filled(np.nan) for each in traces])
    errors = np.hstack([each.computed[method] for each in traces]) - measured
    return f"{unit * rms(errors):{form}} ({unit * rms(measured[np.isfinite(errors)]):{form}})"


def one_table(columns):
    """Lay out each method's cells, by the labels of their rows."""
    labels = dict.fromkeys(label for cells in columns.values() for label, cell in cells.items() if cell)
    rows = [[label, *(cells.get(label) or "" for cells in columns.values())] for label in labels]
    return table(["RMS errors, unless said", *map(label_of, columns)], rows)


def series_table(models):
    """Lay out each series' error and share of the runs, in the rows of the methods' table."""
    scores = tank_series.by_family(models)

    def cell(name, family):
        error, covered = scores[name].get(family, (np.nan, 0))
        return f"{per_cent(error)} on {per_cent(covered, '.0f')}" if covered else ""

    families = [family for family in tank.FAMILIES if any(family in each for each in scores.values())]
    rows = [[f"`{family}`", *(cell(name, family) for name in SERIES)] for family in families]
    return table(["RMS error, on a share of the runs", *(series.title for series in SERIES.values())], rows)


def show_fits(results, generated):
    """Print the constants as fitted anew, and return each method's runs with their family left out."""
    taught = {method: runs + generated.get(method, []) for method, runs in results.items() if method != "plain"}
    without = tank_score.fits_without(taught)
    unseen = {method: partial(tank_score.unseen, results[method], without) for method in taught}
    rows = {"Shipped": tank_score.shipped(), "Fitted": tank_score.fit(taught)}
    rows |= {f"Without {' and '.join(group)}": fit for group, fit in without.items()}
    rows |= {f"{label_of(method)}, band": tank_band.fit(unseen[method])._asdict() for method in taught}
    for label, constants in rows.items():
        print(f"{label}:", ", ".join(f"{name} {value:.3f}" for name, value in constants.items()))
    return {method: computed() for method, computed in unseen.items()}


def agreement_line(options):
    models = tank_agreement.held_out()[:: options.every]
    both = [tank_runs.predict(models, method, jobs=options.jobs, cache=options.cache) for method in BOTH]
    difference, worst, within = tank_agreement.agreement(*both)
    return (
        f"- On {len(models)} generated round-bilge hulls that are not in the fit, the two methods differ by "
        f"{per_cent(difference)} RMS and {per_cent(worst, '.0f')} at worst. {per_cent(within, '.0f')} of the "
        "differences lie within their joint band."
    )


def shares_table():
    """Lay out the shares of each method's band, for the manual."""
    labels = {
        "total": "The total",
        "wave": "The waves",
        "removed_wave": "The waves that the real-fluid correction takes away",
        "transom": "The transom's drag, fading above Fn 0.5",
        "viscous_interference": "The friction of hulls abreast",
        "beyond": "The total, at most, far outside the tests",
    }
    bands = [METHODS[method].band for method in BOTH]
    rows = [[label, *(per_cent(getattr(band, name)) for band in bands)] for name, label in labels.items()]
    rows.append(["**Test points that the band holds**", *(per_cent(band.coverage, ".0f") for band in bands)])
    return table(["Share of", *map(label_of, BOTH)], rows)


def write_table(name, text):
    page = (DOCS / name).read_text(encoding="utf-8")
    found = re.search("<!-- table -->\n(.*?)<!-- end -->", page, flags=re.DOTALL)
    if not found:
        raise SystemExit(f"docs/{name} has no marker <!-- table -->.")
    write_text(DOCS / name, f"{page[: found.start(1)]}\n{text}\n\n{page[found.end(1) :]}")


def write(text, figures):
    write_table("validation.md", text)
    write_table("total-resistance.md", shares_table())
    for name, figure in figures.items():
        save_figure(figure, DOCS / "images" / f"tank-{name}.png")


def squat_cell(runs):
    measured = runs["measured_trim"]
    sinkage, trim, own = map(tank_score.rms, (runs["ratio"] - 1, runs["trim"] - measured, measured))
    return f"{100 * sinkage:.1f} %; {trim:.2f} ({own:.2f})"


def parsed(arguments):
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("data", nargs="?", type=Path, default=os.environ.get("MICHELL_DATA"), help="holds tank/ and hulls/")
    add("--method", action="append", choices=tank_runs.METHODS, help="repeatable; by default thin-ship and panel")
    add("--family", action="append", choices=tank.FAMILIES, help="repeatable; by default all, and the waves")
    add("--every", type=int, default=1, metavar="N", help="keep one run in N")
    add("--jobs", type=int, default=1, metavar="N", help="processes, each with one BLAS thread")
    add("--cache", type=Path, default=tank_runs.CACHE, metavar="DIR", help="where the panel method's flows are kept")
    add("--no-fit", action="store_true", help="do not fit the constants, nor leave families out")
    add("--write", action="store_true", help="rewrite the table and plots of docs/validation.md")
    options = parser.parse_args(arguments)
    if options.data is None or not (options.data / "tank" / "models.csv").is_file():
        parser.error("give the folder that holds tank/models.csv, or set MICHELL_DATA")
    if min(options.every, options.jobs) < 1:
        parser.error("--every and --jobs must be at least 1")
    if options.write and (options.family or options.method or options.no_fit):
        parser.error("--write needs both methods, every family, and the fit")
    return options


def main(arguments=None):
    options = parsed(arguments)
    methods = list(dict.fromkeys(options.method or BOTH))
    models = tank.library(options.data, families=options.family, every=options.every)
    results = {method: tank_runs.predict(models, method, jobs=options.jobs, cache=options.cache) for method in methods}
    groups = {group for group in tank_score.GROUPS for model in models if model.family in group}
    has_both, unseen = set(BOTH) <= set(methods), {}
    if "thin-ship" in results and len(groups) > 1 and not options.no_fit:
        predict = partial(tank_runs.predict, tank_agreement.fitted_to(options.every), jobs=options.jobs)
        unseen = show_fits(results, {method: predict(method, cache=options.cache) for method in BOTH if has_both})
    columns = {
        method: total_cells(runs, unseen.get(method))
        | attitude_cells(runs)
        | pair_cells(runs)
        | band_cells(runs, unseen.get(method))
        for method, runs in results.items()
    }
    if not options.family:
        cuts, profiles = tank_waves.wave_cuts(options.data, methods), tank_waves.wave_profiles(options.data, methods)
        for method, cells in columns.items():
            cells["DTMB 5415's wave cuts / L x 1000 (the waves' own RMS)"] = wave_cell(cuts, method, 1000, ".2f")
            cells["The Wigley hull's wave profiles, 2gz/U² (their own RMS)"] = wave_cell(profiles, method, 1, ".3f")
            squat = squat_cell(tank_squat.squat(options.data, method, options.every))
            cells["Squat of two ships in shallow water: sinkage; trim in mm/m (its own RMS)"] = squat
    text = f"{one_table(columns)}\n\n{series_table(models)}\n\n{coverage(results, options.every)}"
    if has_both and not options.family:
        text += f"\n{agreement_line(options)}"
    print(text)
    if options.write:
        with styled():
            figures = {
                "resistance": tank_plots.resistance(results),
                "attitude": tank_plots.attitude(results),
                "cuts": tank_plots.waves(cuts, "Elevation / L x 1000", 1000),
                "profiles": tank_plots.waves(profiles, "2gz / U²"),
            }
            write(text, figures)


if __name__ == "__main__":
    main()
