"""What a run has to tell its user, besides the facts."""

from collections.abc import Iterable

from fwdchain.errors import InputError
from fwdchain.summary import Conflict, Skipped

_SHOWN = 20


class Notes:
    def __init__(self, *, strict: bool) -> None:
        self._strict = strict
        self._skipped: dict[Skipped, None] = {}  # a quarantine comes past some of them twice
        self.warnings: list[str] = []
        self.conflicts: list[Conflict] = []

    @property
    def skipped(self) -> tuple[Skipped, ...]:
        return tuple(self._skipped)

    def skip(self, items: Iterable[Skipped]) -> None:
        self._skipped.update(dict.fromkeys(items))
        faults = [item for item in self._skipped if item.kind != "filtered"]
        if self._strict and faults:
            lines = [f"{each.location}: {each.item}: {each.reason}" for each in faults[:_SHOWN]]
            total = f"--strict forbids setting anything aside, and {len(faults):,} would be."
            remedy = "Correct the input, or run without --strict."
            raise InputError("\n".join([*lines, f"{total} {remedy}"]))

    def warn_of_unmoved(self, number: int, example: str) -> None:
        if number:
            self.warnings.append(
                f"{number:,} of the names have only annotations, and so did not move,"
                f" such as {example}. Declare them owl:NamedIndividual if they should."
            )


def newly_skipped(before: Iterable[Skipped], after: Iterable[Skipped]) -> tuple[Skipped, ...]:
    """What has only moved to another line or file is not new."""
    known = {(each.item, each.reason) for each in before}
    return tuple(each for each in after if (each.item, each.reason) not in known)
