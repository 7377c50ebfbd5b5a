"""Chunks out and rows back, in order, with a bounded amount of work under way."""

import contextlib
import itertools
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future

from michell import InputError
from michell_design.jobs.sweep.designs import Design
from michell_design.jobs.sweep.job import Job
from michell_design.jobs.sweep.output import Output
from michell_design.jobs.sweep.rows import Chunk, Rows

# Long enough to hide a round trip, and short enough that an interruption loses little.
_CHUNK_SECONDS = 0.25
_CHUNK_BYTES = 1_000_000
_CHUNKS_FOR_EACH_WORKER = 4


class Stream:
    """The designs that a table still lacks."""

    def __init__(self, job: Job, designs: Iterator[Design], output: Output, report: Callable[[int], None]) -> None:
        self._job, self._output, self._report = job, output, report
        self._next = output.tally.designs
        self._designs = itertools.islice(designs, self._next, None)
        self._size = 1
        self._waiting: deque[Chunk] = deque()  # taken, but not yet written

    @property
    def remaining(self) -> int:
        """The number of designs not yet written."""
        return self._job.layout.designs - self._output.tally.designs

    def compute_here(self) -> Rows:
        """Compute and write one chunk in this thread."""
        rows = self._take()()
        self._write(rows)
        return rows

    def compute_on(self, executor: Executor, workers: int) -> None:
        """Compute and write all that remains. After a `BrokenExecutor`, another executor can take over."""
        futures: deque[Future[Rows]] = deque()
        try:
            with self._blaming_workers():
                futures.extend(map(executor.submit, self._waiting))
            while self.remaining:
                with self._blaming_workers():
                    while self._next < self._job.layout.designs and len(futures) < _CHUNKS_FOR_EACH_WORKER * workers:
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
        # Failed designs take no time, and say little about the next ones: hence the slow growth, and the cap.
        growth = min(_CHUNK_SECONDS / max(rows.seconds, 1e-9), _CHUNK_BYTES / len(rows.lines), 4)
        self._size = min(max(int(growth * rows.tally.designs), 1), 256)
        self._report(self._output.tally.designs)

    @contextlib.contextmanager
    def _blaming_workers(self) -> Iterator[None]:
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
