"""Everything that a migration reads, loaded into the new store."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from fwdchain.errors import InputError
from fwdchain.formats import mappings, rdf
from fwdchain.formats.files import expand
from fwdchain.formats.mappings.rows import MappingFile
from fwdchain.formats.owl.ontology import Ontology, read_ontology
from fwdchain.paths import Location
from fwdchain.pipeline.documents import Document, Documents, Graph
from fwdchain.pipeline.notes import Notes
from fwdchain.progress import Progress
from fwdchain_compilers.owl.vocabulary import STANDARD_PREFIXES
from fwdchain_compilers.programs.transfer import SOURCE, TARGET
from fwdchain_storage import assertions, records
from fwdchain_storage.building import Build
from fwdchain_storage.loading import Loader
from fwdchain_storage.tables import Scope
from fwdchain_storage.triples import Triples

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


def load(inputs: Inputs, build: Build, progress: Progress, notes: Notes) -> list[MappingFile]:
    """Check every file, the small ones first, and load the triples."""
    sides = (TARGET, inputs.target), (SOURCE, inputs.source)
    listed = [Document(ontology, item) for ontology, items in sides for item in items]
    documents = Documents(listed, build.scratch, progress)
    database = build.tables.database
    with progress.stage("parse"):
        files = [mappings.read_mapping(path) for path in inputs.mappings]
        documents.parse()
    with progress.stage("load"):
        empty = documents.load(Loader(database, documents.names))
        notes.warnings += (f"There is no triple in {name}." for name in empty)
    prefixes = documents.prefixes.union(*(file.prefixes.items() for file in files))
    records.write_prefixes(database, prefixes.union(STANDARD_PREFIXES.items()))
    records.write_labels(database)
    return files


def load_ontology(scope: Scope, notes: Notes) -> Ontology:
    """Read the axioms into Python, and sort the other triples into the scope's facts."""
    triples = Triples(scope.terms, scope.name)
    ontology = read_ontology(triples)
    notes.skip(ontology.skipped)
    assertions.assert_facts(scope, ontology.reading)
    if scope.name == SOURCE and (names := assertions.only_annotated(scope, ontology.reading)):
        notes.warnings.append(
            f"{len(names):,} of the names have only annotations, and so did not move,"
            f" such as {names[0]}. Declare them owl:NamedIndividual if they should."
        )
    records.write_census(scope.database, scope.name, triples.census)
    records.write_statements(scope.database, scope.name, ontology.statements)
    return ontology
