"""Private copies of the store, which are what readers see.

DuckDB lets no one write a file that another has open. With copies, no reader waits for a sync or
holds one up, be it the server's or another program's, and each sees one state from start to end.
"""

import logging
import shutil
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from threading import Lock

from fwdchain.errors import FwdchainError, user_errors
from fwdchain_storage.errors import LockedError
from fwdchain_storage.opening import copy_store, version_of


class Snapshots:
    def __init__(self, store: Path, folder: Path, wait: float) -> None:
        self._store = store
        self._folders = (folder / f"copy{number}" for number in count())
        self._copying, self._counting = Lock(), Lock()
        self._users: Counter[Path] = Counter()
        self._current: Path | None = None
        self._seen: object = None
        self._complaint = ""
        self.refresh(wait)

    def refresh(self, wait: float) -> None:
        """Afterwards, readers see the store as it is now."""
        with self._copying, user_errors():
            self._copy(wait)

    @contextmanager
    def current(self) -> Iterator[Path]:
        """One reader makes a new copy when it is due. The others go on with the old one."""
        if self._copying.acquire(blocking=False):
            try:
                with user_errors(), suppress(LockedError):  # as while a sync commits
                    self._copy(wait=0)
            except FwdchainError as error:
                if str(error) != self._complaint:
                    logging.getLogger(__name__).warning("Serving the last good state. %s", error)
                self._complaint = str(error)
            finally:
                self._copying.release()
        with self._counting:
            assert self._current
            self._users[copy := self._current] += 1
        try:
            yield copy
        finally:
            self._release(copy)

    def _copy(self, wait: float) -> None:
        if self._current and version_of(self._store) == self._seen:
            return
        (folder := next(self._folders)).mkdir()
        try:
            self._seen = copy_store(self._store, copy := folder / self._store.name, wait)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        with self._counting:
            old, self._current = self._current, copy
            self._users[copy] += 1
        if old:
            self._release(old)

    def _release(self, copy: Path) -> None:
        with self._counting:
            self._users[copy] -= 1
            if self._users[copy]:
                return
            del self._users[copy]
        shutil.rmtree(copy.parent, ignore_errors=True)
