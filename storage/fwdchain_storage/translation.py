"""The individual correspondences: which target names each source individual goes by."""

from collections.abc import Callable, Collection, Iterable

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.programs.facts import ALIAS
from fwdchain_compilers.programs.transfer import TRANSLATION
from fwdchain_storage.tables import Scope

_NAMES = "(SELECT id, value FROM _store.terms WHERE datatype = '')"


def individuals_among(scope: Scope, names: Collection[str]) -> set[str]:
    if not names:
        return set()
    scope.database.stage("candidates", "value VARCHAR", ((name,) for name in names))
    rows = scope.database.rows(
        f"""SELECT value FROM candidates JOIN {_NAMES} USING (value)
            WHERE id IN (SELECT name FROM {scope.table(ALIAS)})"""
    )
    return {name for (name,) in rows}


def translate(bridge: Scope, source: Scope, pairs: Iterable[tuple[str, str]]) -> None:
    bridge.database.stage("pairs", "source VARCHAR, target VARCHAR", pairs)
    bridge.terms.add_missing(
        "(SELECT DISTINCT target AS value, '' AS datatype, '' AS language FROM pairs)"
    )
    bridge.add_selected(
        TRANSLATION,
        f"""SELECT a.id, b.id FROM pairs
            JOIN {_NAMES} a ON a.value = source JOIN {_NAMES} b ON b.value = target
            WHERE a.id IN ({_movable(source)})""",
    )


def rename_the_rest(bridge: Scope, source: Scope, rename: Callable[[str], str | None]) -> None:
    """Translate each IRI that has no translation yet and that `rename` has a name for."""
    query = f"SELECT value FROM {_NAMES} WHERE id IN ({_untranslated(bridge, source)})"
    pairs = [
        (name, new)
        for batch in bridge.database.stream(f"{query} AND NOT value ^@ '_:'")
        for (name,) in batch
        if (new := rename(name)) is not None
    ]
    translate(bridge, source, pairs)


def keep_the_rest(bridge: Scope, source: Scope) -> None:
    rest = f"SELECT name, name FROM ({_untranslated(bridge, source)})"
    bridge.add_selected(TRANSLATION, rest, distinct=True)


def sources_of(bridge: Scope, names: Collection[str]) -> dict[str, list[str]]:
    """The source individuals that are translated to each of the names."""
    bridge.database.stage("candidates", "target VARCHAR", ((name,) for name in names))
    query = "SELECT target, source FROM correspondences SEMI JOIN candidates USING (target)"
    return successors((target, source) for target, source in bridge.database.rows(query))


def _untranslated(bridge: Scope, source: Scope) -> str:
    translated = f"SELECT source FROM {bridge.table(TRANSLATION)}"
    return f"{_movable(source)} AND name NOT IN ({translated})"


def _movable(source: Scope) -> str:
    """An individual that an axiom names stays in the source even while it is held back."""
    held = f"SELECT id FROM {_NAMES} JOIN _store.conflicts ON value = individual"
    return f"SELECT name FROM {source.table(ALIAS)} WHERE name NOT IN ({held})"
