"""Running `check`, `ask`, `repair` and network migrations from tests."""

import json

from fwdchain.formats.files import ReadOptions
from fwdchain.networks.asking import run_ask
from fwdchain.networks.checking import run_check
from fwdchain.networks.description import describe, from_toml
from fwdchain.networks.inquiry import inquiry
from fwdchain.networks.repairing import destinations, run_repair
from fwdchain.pipeline.options import Options
from fwdchain.pipeline.running import run_migration
from fwdchain.progress import Progress
from tests.support.running import NAMESPACE, PREFIXES, Migrated, short


def table(rows):
    """A mapping file from rows like 'A < B 0.5; a InstanceOf C'."""
    lines = ["source,relation,target,confidence"]
    for row in filter(str.strip, rows.split(";")):
        first, relation, second, *confidence = row.split()
        lines.append(",".join([NAMESPACE + first, relation, NAMESPACE + second, *confidence]))
    return "\n".join(lines) + "\n"


def names(iris):
    return set(map(short, iris))


class Inquirer:
    """Holds one network: files, or pieces of Turtle by name and bridges like ("a", "b", rows)."""

    def __init__(self, hermit, folder):
        self.hermit = hermit
        self.folder = folder
        self.store = folder / "store.duckdb"
        self.toml = folder / "network.toml"

    def files(self, ontologies, mappings=()):
        self.given = ontologies, mappings, None
        return self

    def __call__(self, ontologies, *bridges):
        """The last ontology is the target. A bridge may end in a dict of further keys."""
        lines = [f'target = "{list(ontologies)[-1]}"']
        for name, text in ontologies.items():
            (self.folder / f"{name}.ttl").write_text(PREFIXES + text, encoding="utf-8")
            lines += f"[ontology.{name}]", f'files = ["{name}.ttl"]'
        for number, (source, target, rows, *more) in enumerate(bridges):
            (self.folder / f"m{number}.csv").write_text(table(rows), encoding="utf-8")
            keys = {"from": source, "to": target, "files": [f"m{number}.csv"], **dict(*more)}
            lines += "[[bridge]]", *(f"{key} = {json.dumps(each)}" for key, each in keys.items())
        self.toml.write_text("\n".join(lines))
        self.given = None, None, self.toml
        return self

    def _inquiry(self, semantics, questions=(), individuals=None, **options):
        network = describe(*self.given, individuals, ReadOptions())
        return inquiry(network, semantics, Options(**options), self.hermit, Progress(), questions)

    def check(self, semantics, **options):
        with self._inquiry(semantics, **options) as read:
            return run_check(read)

    def answers(self, semantics, *axioms, **options):
        with self._inquiry(semantics, axioms, **options) as read:
            return run_ask(read, axioms)

    def ask(self, semantics, *axioms, **options):
        """Yes or no; or, for a retrieval, the names."""
        return [
            each.entailed if each.instances is None or not each.entailed else names(each.instances)
            for each in self.answers(semantics, *axioms, **options).answers
        ]

    def repair(self, semantics, output=None, **options):
        with self._inquiry(semantics, **options) as read:
            return run_repair(
                read, destinations(read, output or self.folder / "repaired", self.given[2])
            )

    def migrate(self, **options):
        plan, inputs = from_toml(self.toml, ReadOptions()).for_migration()
        summary = run_migration(
            inputs, self.store, Options(**options), self.hermit, Progress(), plan=plan
        )
        return Migrated(self.store, summary, self.hermit)
