"""Running syncs from tests, and holding a store against a fresh migration."""

from collections import Counter

import duckdb

from fwdchain.errors import user_errors
from fwdchain.progress import Progress
from fwdchain.sync.request import locate
from fwdchain.sync.syncing import run_sync
from fwdchain_compilers.owl.vocabulary import TYPE
from tests.support.running import PREFIXES, Migrator, mapping_files, short

VIEWS = {
    **dict.fromkeys(("instances", "relations", "attributes", "disjunctions"), "*"),
    **dict.fromkeys(("bridge_axioms", "subclasses", "correspondences", "undecided"), "*"),
    "conflicts": "*",
    "skipped": "kind, item, reason",  # the files differ
}


def views(path):
    with duckdb.connect(path, read_only=True) as database:
        queries = (f"SELECT {columns} FROM {name}" for name, columns in VIEWS.items())
        answers = (database.execute(query).fetchall() for query in queries)
        return {
            name: Counter(tuple(map(short, row)) for row in rows)
            for name, rows in zip(VIEWS, answers, strict=True)
        }


def facts(state):
    """As the view `changes` gives them."""
    return {
        *((x, short(TYPE), name, None, None) for x, name in state["instances"]),
        *((*row, None, None) for row in state["relations"]),
        *state["attributes"],
    }


def differences(before, after):
    old, new = facts(before), facts(after)
    return {("added", *row) for row in new - old} | {("removed", *row) for row in old - new}


def changes(path, run):
    with duckdb.connect(path, read_only=True) as database:
        rows = database.execute("SELECT * EXCLUDE (run) FROM changes WHERE run = ?", [run])
        found = [tuple(map(short, row)) for row in rows.fetchall()]
    assert len(found) == len(set(found))
    return set(found)


class Syncer:
    """Edits the store of a `Migrator`. Text is Turtle; `add_rows` and the like are mapping rows."""

    def __init__(self, migrate):
        self.hermit, self.folder, self.store = migrate.hermit, migrate.folder, migrate.store
        (self.folder / "fresh").mkdir()
        self.fresh = Migrator(self.hermit, self.folder / "fresh")

    def __call__(self, *, ontology="source", dry_run=False, reading=None, **edit):
        given = {name: [] for name in ("add", "delete", "patch", "source", "mapping")}
        for name, content in edit.items():
            option, _, is_rows = name.partition("_")
            if isinstance(content, str) and (is_rows or name == "mapping"):
                content = mapping_files(self.folder, name, content)
            elif isinstance(content, str):
                path = self.folder / f"{name}.txt"
                path.write_text(content if name == "patch" else PREFIXES + content, "utf-8")
                content = [path]
            given[option] += content
        given = {name: each or None for name, each in given.items()}
        request = locate(ontology=ontology, **given, **reading or {})
        with user_errors():
            return run_sync(request, self.store, lambda _: self.hermit, Progress(), dry_run=dry_run)

    def assert_is_like(self, *files, **options):
        """The store has the views that a migration of these would give."""
        assert views(self.store) == views(self.fresh(*files, **options).path)
