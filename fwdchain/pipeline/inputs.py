"""Everything that a migration reads, loaded into the new store."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeAlias, runtime_checkable

from fwdchain.errors import InputError
from fwdchain.formats import mappings, rdf
from fwdchain.formats.files import expand
from fwdchain.formats.mappings.rows import MappingFile
from fwdchain.formats.owl.ontology import Ontology, read_ontology
from fwdchain.paths import Location
from fwdchain.pipeline.notes import Notes
from fwdchain.progress import Progress
from fwdchain_compilers.owl.structure import to_json
from fwdchain_compilers.owl.vocabulary import STANDARD_PREFIXES, THING
from fwdchain_compilers.programs.facts import TYPE
from fwdchain_compilers.programs.transfer import SOURCE, TARGET
from fwdchain_storage import assertions, records, triples
from fwdchain_storage.building import Build
from fwdchain_storage.tables import Scope


@runtime_checkable
class Graph(Protocol):
    """The part of an rdflib graph that is used."""

    def serialize(self, destination: Any, format: Any, base: Any, encoding: Any) -> object: ...

    def namespaces(self) -> Iterable[tuple[str, object]]: ...


Input: TypeAlias = Location | Graph


@dataclass(frozen=True)
class Inputs:
    source: Sequence[Path | Graph]
    target: Sequence[Path | Graph]
    mappings: Sequence[Path]


def locate(
    source: Input | Iterable[Input],
    target: Input | Iterable[Input],
    mapping: Location | Iterable[Location],
) -> Inputs:
    """Find every file. A mapping that lies in an ontology's folder is not part of the ontology."""
    mapping_files = expand(
        [mapping] if isinstance(mapping, str | os.PathLike) else mapping, mappings.SUFFIXES
    )
    taken = {path.resolve() for path in mapping_files}

    def side(name: str, given: Input | Iterable[Input]) -> list[Path | Graph]:
        items = [given] if isinstance(given, str | os.PathLike | Graph) else list(given)
        paths = expand((item for item in items if not isinstance(item, Graph)), rdf.SUFFIXES)
        found: list[Path | Graph] = [
            *(p for p in paths if p.resolve() not in taken),
            *(i for i in items if isinstance(i, Graph)),
        ]
        if not found:
            raise InputError(f"There is no {name} ontology. Give one that is not also a mapping.")
        if all(isinstance(item, Path) and not item.stat().st_size for item in found):
            raise InputError(f"{found[0]}, line 1: the file is empty. Check the job that wrote it.")
        return found

    return Inputs(side(SOURCE, source), side(TARGET, target), mapping_files)


def parse(
    inputs: Inputs, build: Build, progress: Progress, notes: Notes
) -> tuple[list[triples.Document], list[MappingFile]]:
    """Check every file, the small ones first, and leave the triples ready to load."""
    files = [mappings.read_mapping(path) for path in inputs.mappings]
    prefixes = {*STANDARD_PREFIXES.items(), *(p for file in files for p in file.prefixes.items())}
    items = [(TARGET, item) for item in inputs.target] + [(SOURCE, item) for item in inputs.source]
    documents: list[triples.Document] = []
    for ontology, item in progress.each(items, "files"):
        lines = build.scratch / f"{len(documents)}.nt"
        if isinstance(item, Path):
            prefixes.update(rdf.convert(item, lines).items())
        else:
            prefixes.update((prefix, str(iri)) for prefix, iri in item.namespaces())
            _convert_graph(item, ontology, lines)
        name = str(item) if isinstance(item, Path) else f"the {ontology} graph"
        if not lines.stat().st_size:
            notes.warnings.append(f"There is no triple in {name}.")
        documents.append(triples.Document(ontology, name, lines))
    database = build.tables.database
    records.write(database, "prefixes", sorted(prefixes))
    rows = (row for file in files for row in file.rows)
    records.write(
        database,
        "mapping",
        ((r.first, r.link.value, r.second, r.confidence, r.location) for r in rows),
    )
    return documents, files


def _convert_graph(graph: Graph, ontology: str, lines: Path) -> None:
    written = lines.with_suffix(".graph.nt")
    try:
        with written.open("wb") as file:
            graph.serialize(file, "nt", None, "utf-8")
        rdf.convert(written, lines)
    except OSError:
        raise
    except Exception as error:  # rdflib raises a bare Exception for an IRI that it cannot write
        problem = re.sub(rf"^{re.escape(str(written))}, line \d+: ", "", str(error))
        raise InputError(f"The {ontology} graph is not valid RDF: {problem}") from None


def load_ontology(scope: Scope, notes: Notes) -> Ontology:
    """Read the axioms into Python, and sort the other triples into the scope's facts."""
    ontology = read_ontology(scope.tables, scope.name)
    notes.skip(ontology.skipped)
    state_facts(scope, ontology)
    if scope.name == SOURCE and (names := assertions.only_annotated(scope, ontology.reading)):
        notes.warnings.append(
            f"{len(names):,} of the names have only annotations, and so did not move,"
            f" such as {names[0]}. Declare them owl:NamedIndividual if they should."
        )
    assertions.keep_reading(scope, ontology.reading)
    statements = (*ontology.axioms.items(), *ontology.assertions.items())
    records.write(
        scope.database, "statements", ((scope.name, to_json(s), f) for s, f in statements)
    )
    return ontology


def state_facts(scope: Scope, ontology: Ontology, *, hold_back: bool = False) -> None:
    assertions.assert_facts(scope, ontology.reading)
    scope.add(TYPE(individual, name) for individual, name in ontology.memberships)
    if hold_back:
        assertions.hold_back(scope)
        scope.add(
            TYPE(individual, name) for individual, name in ontology.memberships if name == THING
        )
    assertions.register_individuals(scope)
