"""The two ends of a sync: the edit that goes into a workspace, and the changes that come out."""

from collections.abc import Collection, Iterable

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.normal.clauses import is_fresh
from fwdchain_compilers.owl.vocabulary import THING, is_blank
from fwdchain_compilers.programs import showing, stating
from fwdchain_compilers.programs.facts import ALIAS, EDGE, MENTION, NOTE, TYPE
from fwdchain_compilers.programs.stating import Reading
from fwdchain_compilers.programs.transfer import SOURCE, TARGET
from fwdchain_storage.assertions import stating_queries
from fwdchain_storage.editing import Edit
from fwdchain_storage.maintenance.joins import Joins
from fwdchain_storage.maintenance.table import Row
from fwdchain_storage.maintenance.upkeep import Upkeep
from fwdchain_storage.maintenance.workspace import Workspace


def workspace_for(edit: Edit, clock: int, steps: int) -> Workspace:
    queries = {
        relation.within(name): query
        for name in (SOURCE, TARGET)
        for relation, query in stating_queries(name).items()
    }
    workspace = Workspace(edit.terms, clock, steps, queries)
    added, deleted = (
        workspace.database.rows(f"SELECT DISTINCT s, p, o, (o < 0)::INTEGER FROM {table}")
        for table in ("added", "deleted")
    )
    triples = workspace.table(stating.TRIPLE.within(edit.ontology))
    triples.load((*row, 0, 0) for row in deleted)
    triples.drop(deleted)
    triples.put(added, 0)
    blanks = list(zip(edit.terms.new_blanks()))
    for name in (SOURCE, TARGET):
        workspace.table(stating.BLANK.within(name)).put(blanks, 0)
    is_a = edit.terms[stating.IS_A]
    for s, p, o, is_literal in (*added, *deleted):
        workspace.focus.update([s] if is_literal or p == is_a else [s, o])
    return workspace


def restate(workspace: Workspace, ontology: str, reading: Reading | None) -> None:
    """Bring up to date all that says how the ontology's triples are read."""
    if reading:
        rows = workspace.encoded(ontology, reading.rows())
        for table in (workspace.table(relation.within(ontology)) for relation in stating.READING):
            workspace.replace(table, workspace.whole(table), rows.get(table, ()))
    for stratum in stating.REMARKS:
        Upkeep(workspace, ontology, stratum).update()


def hold_back(workspace: Workspace, names: Collection[str]) -> None:
    """These, and no others."""
    held = workspace.table(stating.HELD.within(SOURCE))
    workspace.replace(held, workspace.whole(held), list(zip(workspace.terms.ids(names))))


def focus_on_changes(workspace: Workspace) -> None:
    """Whoever has changed in the source is likely to in the target, and under the same name."""
    for table in (workspace.table(relation.within(SOURCE)) for relation in (TYPE, EDGE)):
        rows = table.gained() | table.lost()
        workspace.focus.update(row[place] for row in rows for place in table.relation.places)


def only_annotated(workspace: Workspace) -> set[str]:
    """The source's IRIs that the edit has left with annotations and nothing else."""
    aliases, *notes = (workspace.table(each.within(SOURCE)) for each in (ALIAS, NOTE, MENTION))
    names = {row[0] for rows in (aliases.lost(), *(t.gained() for t in notes)) for row in rows}
    names -= {name for name, _ in workspace.about(aliases, "name", names)}
    annotated = {row[0] for table in notes for row in workspace.about(table, "name", names)}
    return {name for name in workspace.terms.names(annotated).values() if not is_blank(name)}


def names_of(
    workspace: Workspace, ontology: str, individuals: Iterable[int]
) -> dict[int, list[str]]:
    rows = workspace.about(workspace.table(ALIAS.within(ontology)), "x", individuals)
    names = workspace.terms.names(name for name, _ in rows)
    return successors((x, names[name]) for name, x in rows)


def changes(workspace: Workspace) -> tuple[list[Row], list[Row]]:
    """The triples that the target's views gain, and those that they lose."""
    joins, terms = Joins(workspace, TARGET, showing.RULES), workspace.terms
    table, is_a = workspace.table(showing.FACT.within(TARGET)), terms[stating.IS_A]

    def shown(facts: set[Row]) -> list[Row]:
        names = terms.names(o if p == is_a else p for _, p, o in facts)
        hidden = {number for number, name in names.items() if is_fresh(name) or name == THING}
        return [(s, p, o) for s, p, o in facts if (o if p == is_a else p) not in hidden]

    return shown(joins.gained()[table]), shown(joins.lost()[table])
