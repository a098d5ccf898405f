"""Unsaved work, kept where a closed tab or a killed process cannot lose it.

Each running board has a file of its own and holds a lock on it. So a file whose lock is free was
left behind, and two boards on one plan never replace each other's work.
"""

import hashlib
import secrets
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import platformdirs
from filelock import FileLock

from distsched.formats import read_schedule, write_whole
from distsched.formats.files.parquet import load_facts, write_parquet
from distsched.formats.files.source import load
from distsched.formats.files.version import VERSION, VERSION_KEY
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.plan.schedule import Schedule


class UnsavedPlan:
    """One file of unsaved work, locked for as long as this board has it."""

    def __init__(self, path: Path) -> None:
        """Raises `TimeoutError` if another board has it."""
        self._path, self._lock_path = path, path.with_suffix(".lock")
        self._lock = FileLock(self._lock_path, thread_local=False)
        self._lock.acquire(timeout=0)
        self.written = datetime.fromtimestamp(path.stat().st_mtime) if path.exists() else None

    def write(self, schedule: Schedule, label: str, digest: str | None) -> None:
        """`label` is the last thing that was done, and `digest` that of the plan it began from."""
        facts = {VERSION_KEY: VERSION, "label": label, "digest": digest}
        write_whole(self._path, write_parquet(schedule.table, facts))

    def read(self, instance: Instance) -> tuple[Schedule, str | None]:
        """The schedule and the digest that were written."""
        return read_schedule(self._path, instance), load_facts(load(str(self._path))).get("digest")

    @property
    def label(self) -> str:
        with suppress(InputError):
            return str(load_facts(load(str(self._path))).get("label", ""))
        return ""

    def clear(self) -> None:
        self._path.unlink(missing_ok=True)

    def release(self) -> None:
        self._lock.release()
        if not self._path.exists():
            with suppress(OSError):
                self._lock_path.unlink()


class UnsavedWork:
    """The unsaved work on one input and one plan: this board's own, and what others left."""

    def __init__(self, source: str, out: Path) -> None:
        names = "\0".join(str(each.resolve()) for each in (Path(source), out))
        key = hashlib.sha256(names.encode(errors="replace")).hexdigest()[:16]
        self._folder = platformdirs.user_state_path("distsched", appauthor=False) / "unsaved"
        self._path = self._folder / f"{key}-{secrets.token_hex(4)}.parquet"
        self._own: UnsavedPlan | None = None
        self.left: list[UnsavedPlan] = []
        """The latest first."""
        self.fault = ""
        """Why this board's work could not be kept, if the last try failed."""
        for path in self._folder.glob(f"{key}-*.parquet"):
            with suppress(OSError):
                self.left.append(UnsavedPlan(path))
        self.left.sort(key=lambda each: each.written or datetime.min, reverse=True)

    def keep(self, schedule: Schedule, label: str, digest: str | None) -> None:
        try:
            if not self._own:
                self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._own = UnsavedPlan(self._path)
            self._own.write(schedule, label, digest)
            self.fault = ""
        except (OSError, InputError) as error:
            self.fault = str(error)

    def clear(self) -> None:
        """Forget this board's own work, which is saved or undone."""
        self.fault = ""
        if self._own:
            self._own.clear()

    def drop_latest(self) -> None:
        """Forget the latest of the work that was left."""
        latest = self.left.pop(0)
        latest.clear()
        latest.release()

    def close(self) -> None:
        for each in filter(None, (self._own, *self.left)):
            each.release()
