"""The public call `sweep`, which hands chunks of designs to the workers and writes their rows in order."""

import contextlib
import itertools
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from dataclasses import dataclass
from pathlib import Path

import threadpoolctl

from michell import Finding, InputError
from michell.base import MAX_WORKERS, issue_warnings, true_or_false, whole_number
from michell_design.cases.case import protect_files
from michell_design.jobs.sweep.designs import Design, designs
from michell_design.jobs.sweep.job import Job, prepare
from michell_design.jobs.sweep.rows import Chunk, Rows, dry_run
from michell_design.jobs.sweep.table import version_findings
from michell_design.jobs.sweep.workers import local_pool, usable_cores
from michell_design.jobs.sweep.writing import Output, draft_of, opened, replace_by_draft

ASSUMED_WORKERS = 16  # An executor does not tell how many it has.
_MOST_FAILED_POOLS = 3  # in a row, with no design finished
_WARM_UP_CHUNKS = 5
# Long enough to hide a round trip, and short enough that an interruption loses little.
_CHUNK_SECONDS = 0.25
_CHUNK_BYTES = 1_000_000
_CHUNKS_FOR_EACH_WORKER = 4


@dataclass(frozen=True)
class SweepSummary:
    """The counts of a finished sweep. The results are in its table, which `read_sweep` opens.

    Attributes
    ----------
    path
        The table's file.
    designs, failed, warned
        How many designs the table holds, how many of them failed, and how many have warnings.
    resumed
        How many designs were there already, and were not computed in this call.
    """

    path: Path
    designs: int
    failed: int
    warned: int
    resumed: int


def sweep(
    case: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    force: bool = False,
    recompute: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> SweepSummary:
    """Compute the designs of a case file's ``[sweep]`` into a CSV table, or those that the table still lacks.

    Parameters
    ----------
    case, output
        The paths of the case file and of the table.
    executor
        Any `concurrent.futures.Executor`, which is left running. Its workers need michell, but none of the files.
        Without one, new processes do the work, so a script must call this under ``if __name__ == "__main__":``.
    workers
        How many processes: by default one for each core, and with 1 the work stays in this one.
        With an executor, how many workers to keep busy, by default 16.
    force
        Whether to replace an earlier sweep's table. No other kind of file is ever replaced.
    recompute
        Whether to compute again the designs that another version of michell put in the table. The table stays as it
        is until all are done, and the same call resumes the work if it is stopped.
    progress
        Called with the number of designs written and the number of all, at the start and after each chunk.

    Returns
    -------
    SweepSummary
        The table's path, and how many designs it holds, failed or have warnings.

    Raises
    ------
    michell.InputError
        If the case is invalid, or `output` holds anything but this sweep. A design that fails is a row of the table.
    concurrent.futures.BrokenExecutor
        If the workers cannot go on. As after Ctrl-C, the finished rows are kept.

    Examples
    --------
    >>> import pathlib, tempfile, michell_design
    >>> text = '''
    ... format = 1
    ... bodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2 }]
    ... speeds = { knots = 15 }
    ... sweep.values = { "bodies.0.beam" = [3, 3.5, 4] }
    ... '''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "case.toml")
    ...     _ = path.write_text(text)
    ...     summary = michell_design.sweep(path, path.with_suffix(".csv"), workers=1)
    >>> summary.designs, summary.failed
    (3, 0)
    """
    for name, path in (("case", case), ("output", output)):
        if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
            raise InputError(f"{name} is {path!r:.60}, but must be the name of a file.")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor is {executor!r:.60}, but must be a concurrent.futures.Executor.")
    if hasattr(executor, "get_executor"):
        raise InputError("executor is a Dask client. Give client.get_executor(pure=False) instead.")
    if workers is not None:
        workers = whole_number("workers", workers, 1, MAX_WORKERS)
    target = Path(output)
    settings, job, inputs = prepare(Path(case))
    protect_files(inputs, target)
    if target.suffix.lower() != ".csv":
        raise InputError(f"{target}: A sweep's table is CSV. End its name in .csv.")

    def report(done: int) -> None:
        if progress:
            progress(done, job.layout.designs)

    def compute(table: Output, end: int) -> int:
        """Fill a table until it has `end` designs, and return how many that took."""
        report(before := table.tally.designs)
        stream = Stream(job, designs(settings), end, table, report)
        if executor is None:
            _compute_locally(stream, workers or usable_cores(), lambda: dry_run(job, settings))
        else:
            stream.compute_on(executor, workers or ASSUMED_WORKERS)
        return table.tally.designs - before

    layout, recompute, draft, computed = job.layout, true_or_false("recompute", recompute), None, 0
    with contextlib.ExitStack() as stack:
        table = stack.enter_context(opened(target, layout, true_or_false("force", force)))
        if recompute and table.versions.keys() - {layout.version}:
            old, draft = table, draft_of(target, layout)
            table = stack.enter_context(opened(draft, layout, force=False))
            for design, (version, rows) in enumerate(old.stored()):
                if version == layout.version and design >= table.tally.designs:
                    computed += compute(table, design) if design > table.tally.designs else 0
                    table.append(rows)
        computed += compute(table, layout.designs)
    if draft:
        replace_by_draft(target, draft)

    tally = table.tally
    summary = SweepSummary(target, tally.designs, tally.failed, tally.warned, tally.designs - computed)
    issue_warnings([*version_findings(table.versions), *_findings(summary, set(table.versions), layout.version)])
    return summary


def _findings(summary: SweepSummary, versions: set[str], own_version: str) -> Iterator[Finding]:
    if len(versions) == 1 and own_version not in versions:
        template = (
            "Nothing was computed: michell {earlier:.40} had finished this table. Version {version} may give other "
            "results. To compute the old rows again, sweep the case into this table with `recompute=True`."
        )
        yield Finding("sweep-by-another-version", template, earlier=min(versions), version=own_version)
    about = {"designs": summary.designs, "path": str(summary.path)}
    if summary.failed:
        template = "{count:,} of {designs:,} designs failed. See the column 'error' of {path}."
        yield Finding("designs-failed", template, count=summary.failed, **about)
    if summary.warned:
        template = "{count:,} of {designs:,} designs have warnings. See the column 'warnings' of {path}."
        yield Finding("designs-have-warnings", template, count=summary.warned, **about)


class Stream:
    """The designs before `end` that a table lacks. They are computed in chunks, a few of them at once."""

    def __init__(
        self, job: Job, designs: Iterator[Design], end: int, output: Output, report: Callable[[int], None]
    ) -> None:
        self._job, self._output, self._report = job, output, report
        self._next, self._end = output.tally.designs, end
        self._designs = itertools.islice(designs, self._next, end)
        self._size = 1
        self._waiting: deque[Chunk] = deque()  # taken, but not yet written

    @property
    def remaining(self) -> int:
        """The number of designs not yet written."""
        return self._end - self._output.tally.designs

    def compute_here(self) -> Rows:
        """Compute and write one chunk in this thread."""
        rows = self._take()()
        self._write(rows)
        return rows

    def compute_on(self, executor: Executor, workers: int) -> None:
        """Compute and write all that remains. After a `BrokenExecutor`, another executor can take over."""
        futures: deque[Future[Rows]] = deque()
        try:
            with self._as_worker_failure():
                futures.extend(map(executor.submit, self._waiting))
            while self.remaining:
                with self._as_worker_failure():
                    while self._next < self._end and len(futures) < _CHUNKS_FOR_EACH_WORKER * workers:
                        futures.append(executor.submit(self._take()))
                    rows = _result(futures[0])
                futures.popleft()
                self._write(rows)
        finally:
            for future in futures:
                future.cancel()

    def _take(self) -> Chunk:
        chunk = Chunk(self._job, self._next, tuple(itertools.islice(self._designs, self._size)))
        self._next += len(chunk.designs)
        self._waiting.append(chunk)
        return chunk

    def _write(self, rows: Rows) -> None:
        self._output.append(rows)
        self._waiting.popleft()
        # Failed designs take no time, and the next ones may take long. So chunks grow slowly, and have a largest size.
        growth = min(_CHUNK_SECONDS / max(rows.seconds, 1e-9), _CHUNK_BYTES / len(rows.lines), 4)
        self._size = min(max(int(growth * rows.tally.designs), 1), 256)
        self._report(self._output.tally.designs)

    @contextlib.contextmanager
    def _as_worker_failure(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # Each kind of executor has errors of its own.
            done = self._output.tally.designs
            raise BrokenExecutor(
                f"The workers failed at or soon after design {done} ({error!r:.300}). "
                "The finished rows are kept, and the same sweep goes on from there."
            ) from error


def _result(future: Future[Rows]) -> Rows:
    # On Windows, Ctrl-C cannot end a wait that has no timeout.
    while not future.done():
        with contextlib.suppress(TimeoutError):
            future.exception(timeout=0.2)
    return future.result()


def _compute_locally(stream: Stream, workers: int, compile_kernels: Callable[[], object]) -> None:
    with threadpoolctl.threadpool_limits(1):  # as in a worker, for the same bits
        while workers == 1 and stream.remaining:
            stream.compute_here()
        # One good design compiles the kernels, which the workers then load instead of each compiling them.
        for _ in range(_WARM_UP_CHUNKS):
            if not stream.remaining or (tally := stream.compute_here().tally).failed < tally.designs:
                break
        if stream.remaining:
            compile_kernels()

    failed_pools = 0
    while before := stream.remaining:
        try:
            with local_pool(min(workers, before)) as pool:
                stream.compute_on(pool, workers)
        except BrokenExecutor as error:  # A pool is broken once any of its workers dies, so start another.
            failed_pools = failed_pools + 1 if stream.remaining == before else 0
            if failed_pools == _MOST_FAILED_POOLS:
                raise BrokenExecutor(
                    f"{error} If memory is short, use fewer workers. "
                    'In a script, call sweep under if __name__ == "__main__":'
                ) from error.__cause__
