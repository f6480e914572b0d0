"""Keeping HermiT between the calls on one open store, so that Java starts at most once."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fwdchain.hermit.client import Hermit


class Reasoners:
    def __init__(self) -> None:
        self._kept: dict[tuple[Path | None, int | None], Hermit] = {}

    def get(self, java_home: Path | None, memory: int | None) -> "Hermit":
        from fwdchain.hermit.client import Hermit

        if (java_home, memory) not in self._kept:
            self.close()
            self._kept[java_home, memory] = Hermit(java_home, memory)
        return self._kept[java_home, memory]

    def close(self) -> None:
        while self._kept:
            self._kept.popitem()[1].stop()
