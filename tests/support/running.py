"""Running migrations from tests, and reading their stores in short names."""

import re
from contextlib import closing
from pathlib import Path

import fwdchain
from fwdchain.explanation.membership import explain_membership
from fwdchain.formats.files import ReadOptions
from fwdchain.pipeline.inputs import locate
from fwdchain.pipeline.options import Options
from fwdchain.pipeline.running import run_migration
from fwdchain.progress import Progress
from fwdchain_storage.building import building
from fwdchain_storage.lookups import Lookups
from fwdchain_storage.opening import open_store

EXAMPLE = Path(__file__).parents[2] / "examples" / "university"
NAMESPACE = "http://example.org/"

PREFIXES = f"""\
@prefix : <{NAMESPACE}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
_PREDICATES = {"<": "skos:broadMatch", ">": "skos:narrowMatch", "=": "skos:exactMatch"}


def sssom(rows):
    """A mapping file from rows like 'A < B; a = b'."""
    lines = ["subject_id\tpredicate_id\tobject_id\tconfidence"]
    for row in filter(str.strip, rows.split(";")):
        first, relation, second, *confidence = row.split()
        names = [name if ":" in name else NAMESPACE + name for name in (first, second)]
        lines.append("\t".join([names[0], _PREDICATES[relation], names[1], *confidence]))
    return "\n".join(lines) + "\n"


def mapping_files(folder, stem, rows):
    """A bar between rows starts another file."""
    paths = []
    for number, part in enumerate(rows.split("|")):
        paths.append(folder / f"{stem}{number or ''}.tsv")
        paths[-1].write_text(sssom(part), encoding="utf-8")
    return paths


def short(value):
    if isinstance(value, list):
        return tuple(map(short, value))
    return (
        re.sub(r"^http://(example.org/|www.w3.org/[^#]*#)", "", value)
        if isinstance(value, str)
        else value
    )


class Migrated:
    def __init__(self, path, summary, hermit):
        self.hermit = hermit
        self.path = path
        self.summary = summary

    def rows(self, query):
        with fwdchain.open(self.path) as store:
            return list(store.sql(query))

    def view(self, name):
        rows = [tuple(map(short, row)) for row in self.rows(f"SELECT * FROM {name}")]
        assert len(rows) == len(set(rows)), f"{name} repeats a row"
        return set(rows)

    def explain(self, individual, name):
        with closing(open_store(self.path)) as database:
            return explain_membership(Lookups(database), self.hermit, individual, name)

    def members(self, name):
        return {individual for individual, each in self.view("instances") if each == name}

    def classes(self, name):
        return {each for individual, each in self.view("instances") if individual == name}

    @property
    def reasons(self):
        return [each.reason for each in self.summary.skipped]


class Migrator:
    def __init__(self, hermit, folder, building=building):
        self.building = building
        self.hermit = hermit
        self.folder = folder
        self.store = folder / "store.duckdb"

    def __call__(self, source, target="", mapping="", **options):
        """Migrate between two pieces of Turtle."""
        texts = {"s.ttl": PREFIXES + source, "t.ttl": PREFIXES + target}
        for name, text in texts.items():
            (self.folder / name).write_text(text, encoding="utf-8")
        tables = mapping_files(self.folder, "m", mapping)
        return self.files(*(self.folder / name for name in texts), tables, **options)

    def alone(self, ontology, **options):
        """Reason over one ontology, as a target into which nothing moves."""
        return self("", ontology, **options)

    def files(self, source, target, mapping=(), reading=None, **options):
        inputs = locate(source, target, mapping, reading or ReadOptions())
        return self.run(inputs, Options(**options))

    def run(self, inputs, options, plan=None):
        given = inputs, self.store, options, self.hermit, Progress()
        summary = run_migration(*given, plan=plan, building=self.building)
        return Migrated(self.store, summary, self.hermit)
