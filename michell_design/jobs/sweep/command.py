"""``michell sweep``: many designs into one table."""

from __future__ import annotations

import contextlib
import logging
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.printing import print_rows, print_sentences
from michell_design.output.quantities import limit, series
from michell_design.output.terminal import INTERRUPTED, plain_messages, report_written
from michell_design.output.text import printable

if TYPE_CHECKING:
    from michell_design.jobs.sweep.ranking import Limits


@click.command()
@plain_messages()
@click.argument("case", type=options.PATH)
@options.output_option("The table.  [default: NAME-results.csv]")
@click.option("--workers", type=click.IntRange(1), metavar="N", help="How many processes.  [default: one a core]")
@click.option("--scheduler", metavar="ADDRESS", help="Compute on the workers of this Dask scheduler.")
@click.option("--force", is_flag=True, help="Start afresh, and replace an earlier sweep's table.")
@click.option("--recompute", is_flag=True, help="Compute again the rows of another version of michell.")
@options.plot_option
@options.quantity_option
@click.option("--min", "least", type=limit, multiple=True, metavar="COLUMN=X", help="A limit for the best designs.")
@click.option("--max", "most", type=limit, multiple=True, metavar="COLUMN=X", help="Likewise. Both may be repeated.")
@click.option("--at", type=series, help="The speeds to rank and draw, in the sweep's own unit.  [default: all]")
def sweep(
    case: Path,
    output: Path | None,
    workers: int | None,
    scheduler: str | None,
    force: bool,
    recompute: bool,
    plot: Path | None,
    quantity: str | None,
    least: tuple[tuple[str, float], ...],
    most: tuple[tuple[str, float], ...],
    at: tuple[float, ...] | None,
) -> None:
    """Compute many designs into one table, or rank a table.

    CASE is a case file with a [sweep] table. If the sweep is stopped, the same command resumes it. Or CASE is the
    .csv table of an earlier sweep, and its best designs are shown. With a case file they are shown only if you give
    --plot, --quantity, --min, --max or --at.

    \b
    Example:
      michell example sweep
      michell sweep sweep.toml --output layouts.csv
      michell sweep layouts.csv --max beam=32 --plot layouts.png
    """
    from michell.base import one_of
    from michell_design.jobs.sweep.table import QUANTITIES

    stored = case.suffix.lower() == ".csv"
    if stored and (output or workers or scheduler or force or recompute):
        raise click.UsageError("A table is only read. To compute, give the case file instead.")
    table = case if stored else output or Path(f"{case.stem}-results.csv")
    one_of("--quantity", quantity or "total", tuple(QUANTITIES))
    if plot:
        _check_plot(plot, table, None if stored else case)
    if not stored:
        _compute(case, table, workers, scheduler, force, recompute)
    if stored or plot or quantity or least or most or at:
        limits = {name: (dict(least).get(name), dict(most).get(name)) for name, _ in (*least, *most)}
        _show_best(table, quantity or "total", limits, at, plot)


def _check_plot(plot: Path, table: Path, case: Path | None) -> None:
    """Find a bad name before the sweep, and not after it."""
    from michell_design.jobs.sweep.job import prepare

    is_replaced = os.path.isfile(plot)  # noqa: PTH113 - this one never raises
    options.check_plot(plot, [table, *(prepare(case)[2] if case and is_replaced else ())])


def _show_best(table: Path, quantity: str, limits: Limits, at: tuple[float, ...] | None, plot: Path | None) -> None:
    from michell.base import issue_warnings, unwarned
    from michell_design.jobs.sweep.best_table import best_rows, ranking_notes, warnings_of_the_best
    from michell_design.jobs.sweep.ranking import rank
    from michell_design.jobs.sweep.table import read_sweep

    ranking = rank(unwarned(read_sweep)(table), quantity, limits, at)
    if plot:
        from michell_design.jobs.sweep.plot import plot_ranking
        from michell_design.output.figures import save_figure

        save_figure(plot_ranking(ranking, table.stem), plot)
    headings, rows = best_rows(ranking, ranking.levels, ranking.variables)
    if rows:
        print_rows([f"The best designs of {table}"], headings, rows)
    if notes := ranking_notes(ranking):
        print_sentences(map(printable, notes))
    issue_warnings(warnings_of_the_best(ranking))
    report_written([plot] if plot else [])


def _compute(
    case: Path, output: Path, workers: int | None, scheduler: str | None, force: bool, recompute: bool
) -> None:
    from michell_design.jobs.sweep import running
    from michell_design.jobs.sweep.workers import dask_cluster

    try:
        with contextlib.ExitStack() as stack:
            executor = None
            if scheduler is not None:
                logging.disable()  # Dask logs a traceback for each failure that is reported here.
                stack.callback(logging.disable, logging.NOTSET)
                executor, threads = stack.enter_context(dask_cluster(scheduler))
                workers = workers or (threads if threads > running.ASSUMED_WORKERS else None)
                if not threads:
                    click.echo("The scheduler has no workers yet. Start some with: dask worker ADDRESS", err=True)
            progress = stack.enter_context(_progress_bar())
            summary = running.sweep(
                case, output, executor=executor, workers=workers, force=force, recompute=recompute, progress=progress
            )
    except BrokenExecutor as error:
        raise click.ClickException(printable(str(error))) from error
    except (OSError, MemoryError) as error:
        stopped = f"The sweep was stopped by this machine ({str(error) or 'out of memory'})."
        raise click.ClickException(printable(f"{stopped} Finished rows are kept, and it can be resumed.")) from error
    except KeyboardInterrupt:
        kept = f"Finished rows are kept {'in or beside' if recompute else 'in'} {output}."
        again = "Without --force, the" if force else "The"
        click.echo(printable(f"Stopped. {kept} {again} same command resumes."), err=True)
        raise click.exceptions.Exit(INTERRUPTED) from None

    if summary.failed == summary.designs:
        raise click.ClickException(printable(f"Every design failed. See the column 'error' of {output}."))
    resumed = f", of which {summary.resumed:,} were there already" if summary.resumed else ""
    click.echo(f"Designs: {summary.designs:,}{resumed}")
    if summary.resumed < summary.designs:
        report_written([output])


@contextlib.contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Draw a bar on standard error, if that is a terminal."""
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), "designs", progress.TimeRemainingColumn())
    console = Console(file=sys.stderr)
    if not console.is_terminal:  # Some releases of rich print a blank line even for a disabled bar.
        yield lambda done, designs: None
        return
    with progress.Progress(*columns, console=console, transient=True) as bar:

        def show(done: int, designs: int) -> None:
            if not bar.task_ids:
                bar.add_task("", completed=done, total=designs)
            bar.update(bar.task_ids[0], completed=done)

        yield show
