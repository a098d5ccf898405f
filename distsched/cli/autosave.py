"""Saving a long search's best schedule as it goes, so that a killed command loses little."""

import warnings
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from time import perf_counter

from distsched.formats import SCHEDULE_WRITERS
from distsched.model.errors import DistschedWarning, InputError
from distsched.model.input.instance import Time
from distsched.model.progress import Progress
from distsched.writing import write

EVERY_SECONDS = 5.0
SEARCH_PER_SAVE = 10
"""The least ratio of searching to saving, since a huge plan takes seconds to check and write."""


class Autosave:
    """Saves the best schedule in a thread of its own, so that the caller can follow the search."""

    def __init__(self, paths: list[Path], csv: str = "plain") -> None:
        self._csv = csv
        self._paths = [path for path in paths if path.suffix.lower() in SCHEDULE_WRITERS]
        self._writer = ThreadPoolExecutor(1)
        self._saving: Future[None] | None = None
        self._due = EVERY_SECONDS
        self._saved: tuple[Time, float] | None = None
        """The cost and the gain of `then` in the last save."""

    def offer(self, progress: Progress) -> None:
        idle = self._saving is None or self._saving.done()
        figures = progress.cost, progress.then_gain
        if self._paths and idle and progress.seconds >= self._due and figures != self._saved:
            self._saved = figures
            self._saving = self._writer.submit(self._save, progress)

    def close(self) -> None:
        """Wait for a save in hand, which must not land after the final one."""
        self._writer.shutdown()

    def _save(self, progress: Progress) -> None:
        began, result = perf_counter(), progress.result()
        for path in self._paths:
            try:
                write(result, path, csv=self._csv)
            except InputError as error:
                warnings.warn(str(error), DistschedWarning, stacklevel=1)
        pause = max(EVERY_SECONDS, SEARCH_PER_SAVE * (perf_counter() - began))
        self._due = progress.seconds + pause
