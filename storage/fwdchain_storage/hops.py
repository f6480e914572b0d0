"""A network's store while it is built, one bridge at a time.

For each hop, two of the ontologies are cast as source and target, so that it runs as any migration
does. What it carries over is kept as triples, in two further files of the receiving ontology.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from fwdchain_compilers.owl.vocabulary import OWL, THING, TYPE
from fwdchain_compilers.programs import facts, showing
from fwdchain_compilers.programs.transfer import BRIDGE, SOURCE, TARGET
from fwdchain_storage import schema
from fwdchain_storage.database import integer_rows, integers
from fwdchain_storage.tables import Tables
from fwdchain_storage.terms import Term

Triple = tuple[str, str, Term]

_MAPPING = ("mapping", "mapping_skipped")
_OF_ONE_HOP = ("mapping_files", "bridge_rules", "meanings", "bridge_axioms", "conflicts")
_VIEWS = ("disjunctions", "bridge_axioms", "correspondences")


class Delivery(NamedTuple):
    """What only Python can spell."""

    nodes: Mapping[str, str]  # that stand for the fresh classes among the facts
    expressions: Collection[Triple]  # which those nodes spell
    axioms: Collection[Triple]


class Stage:
    def __init__(self, tables: Tables, receivers: Iterable[tuple[str, str]]) -> None:
        """`receivers` has, for each hop, the label of its target and a name for its files."""
        self._tables = tables
        database = self._database = tables.database
        files = ((-2 * hop - n, *each) for hop, each in enumerate(receivers) for n in (1, 2))
        database.execute("DELETE FROM _store.files WHERE id < 0")
        database.insert("_store.files", files)
        for table in ("files", *_MAPPING):
            database.execute(f"CREATE TEMP TABLE all_{table} AS FROM _store.{table} ORDER BY rowid")
        for view in _VIEWS:
            database.execute(f"CREATE TEMP TABLE hop_{view} AS FROM _store.arrived_{view}")

    def inherit(self, sources: Mapping[int, str]) -> dict[int, str]:
        """Take over these hops from the store `old`, with their sources. Returns their records."""
        database, hops = self._database, integers(sources)
        database.execute(
            f"""INSERT INTO _store.triples
                FROM old._store.triples WHERE file < 0 AND (-file - 1) // 2 IN {hops}"""
        )
        for view in _VIEWS:
            rows = f"FROM old._store.arrived_{view} WHERE hop IN {hops}"
            database.execute(f"INSERT INTO hop_{view} {rows}")
        for label in set(sources.values()) - {TARGET}:
            self._keep_individuals(label, f"old._{label}.alias")
        return dict(database.rows(f"FROM old._store.hops WHERE hop IN {hops}"))

    def forget_deliveries(self) -> None:
        self._database.execute("DELETE FROM _store.triples WHERE file < 0")

    def cast(self, source: str | None, target: str, mapping_files: Collection[int]) -> None:
        """With a source, the target is shown without what has arrived in it."""
        database = self._database
        for name in (SOURCE, BRIDGE, TARGET):
            self._tables.scope(name).reset()
        database.execute(
            "".join(f"DELETE FROM _store.{t};" for t in (*_OF_ONE_HOP, *_MAPPING, "files"))
        )
        database.execute(
            f"""INSERT INTO _store.files SELECT id, if(ontology = $1, '{SOURCE}', '{TARGET}'), name
                FROM all_files WHERE ontology = $1 OR ontology = $2 AND (id >= 0 OR $1 = '')""",
            source or "",
            target,
        )
        for table in _MAPPING:
            own = f"FROM all_{table} WHERE file IN {integers(mapping_files)} ORDER BY rowid"
            database.execute(f"INSERT INTO _store.{table} {own}")

    def deliver(self, hop: int, delivery: Delivery) -> bool:
        """Keep the target's facts, which are just those carried. Returns whether they are new."""
        database, terms, target = self._database, self._tables.terms, self._tables.scope(TARGET)
        spelt = [*delivery.expressions, *delivery.axioms, *delivery.nodes.items()]
        terms.intern(term for each in spelt for term in each)
        database.stage(
            "nodes", "class INTEGER, node INTEGER", map(terms.ids, delivery.nodes.items())
        )
        is_a, named, thing = terms.ids([TYPE, OWL + "NamedIndividual", THING])
        own = -2 * hop - 1
        selects = [
            f"""SELECT {own}, name, {is_a}, if(value ^@ '_:', {thing}, {named})
                FROM {target.table(facts.ALIAS)} JOIN _store.terms ON id = name""",
            f"""SELECT {own}, x, {is_a}, coalesce(node, class)
                FROM {target.table(facts.TYPE)} LEFT JOIN nodes USING (class)
                WHERE class <> {thing}""",
            *(
                f"SELECT {own}, * EXCLUDE (stamp) FROM {target.table(relation)}"
                for relation in (facts.EDGE, facts.ATTRIBUTE, facts.NOTE, facts.MENTION)
            ),
        ]
        for file, triples in ((own, delivery.expressions), (own - 1, delivery.axioms)):
            selects += [integer_rows([[file, *terms.ids(t)] for t in triples])] if triples else []
        old = f"_store.triples WHERE file IN ({own}, {own - 1})"
        database.execute(
            f"""CREATE OR REPLACE TEMP TABLE delivered AS
                FROM ({" UNION ".join(f"({each})" for each in selects)}) t(file, s, p, o)"""
        )
        differences = (
            f"(FROM delivered EXCEPT FROM {old}) UNION ALL (FROM {old} EXCEPT FROM delivered)"
        )
        if is_new := bool(database.value(f"SELECT count(*) FROM ({differences})")):
            database.execute(f"DELETE FROM {old}; INSERT INTO _store.triples FROM delivered")
        return is_new

    def keep_views(self, hop: int) -> None:
        """For a hop into the network's target."""
        schema.create_views(self._tables)
        for view in _VIEWS:
            self._database.execute(
                f"""DELETE FROM hop_{view} WHERE hop = {hop};
                    INSERT INTO hop_{view} SELECT {hop}, * FROM {view}"""
            )

    def keep_individuals(self, label: str) -> None:
        """A sync must be able to tell the source's facts from its axioms."""
        self._keep_individuals(label, self._tables.scope(SOURCE).table(facts.ALIAS))

    def _keep_individuals(self, label: str, aliases: str) -> None:
        own = self._tables.scope(label)
        own.reset()
        own.add_selected(facts.ALIAS, f"SELECT name, name FROM {aliases}")
        for atom in (atom for rule in showing.RULES for atom in rule.body):
            own.table(atom.relation)

    def senders(self, names: Collection[str]) -> list[tuple[int, str, str]]:
        """The hops and the individuals by which the names came to the network's target."""
        self._database.stage("candidates", "target VARCHAR", zip(names))
        return self._database.rows(
            """SELECT hop, source, target
               FROM hop_correspondences SEMI JOIN candidates USING (target)"""
        )

    def finish(self) -> None:
        """Give every ontology its files again."""
        database = self._database
        database.execute("DELETE FROM _store.files; INSERT INTO _store.files FROM all_files")
        for table in _MAPPING:
            database.execute(f"INSERT INTO _store.{table} FROM all_{table} ORDER BY rowid")
        for view in _VIEWS:
            database.execute(f"INSERT INTO _store.arrived_{view} FROM hop_{view}")

    def count_senders(self, labels: Collection[str]) -> tuple[int, int]:
        """The names of individuals in these ontologies, and those that came to the target."""
        names = " UNION ".join(f"SELECT name FROM _{label}.alias" for label in labels)
        moved = "SELECT count(DISTINCT source) FROM hop_correspondences"
        return self._database.value(f"SELECT count(*) FROM ({names})"), self._database.value(moved)

    def count_triples(self) -> int:
        return int(self._database.value("SELECT count(*) FROM _store.triples WHERE file >= 0"))
