"""An edit as the user gives it, and loading its files."""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from fwdchain.errors import InputError
from fwdchain.formats import mappings, patch, rdf
from fwdchain.formats.files import expand, suffix_of
from fwdchain.formats.mappings.rows import MappingFile
from fwdchain.paths import Location
from fwdchain.pipeline.documents import Document, Documents, Graph
from fwdchain.pipeline.inputs import Input
from fwdchain.progress import Progress
from fwdchain_compilers.programs.transfer import SOURCE, TARGET
from fwdchain_storage import editing
from fwdchain_storage.database import Database
from fwdchain_storage.edit_parts import Action, Part

Triple: TypeAlias = tuple[Any, Any, Any]  # of rdflib terms
Given: TypeAlias = Input | Triple | Iterable[Input | Triple] | None
Files: TypeAlias = Location | Iterable[Location] | None

_PATCHES = frozenset({".patch", ".rdp", ".rdfp", ".rdfpatch"})


@dataclass(frozen=True)
class Request:
    ontology: str
    deletions: Sequence[Path | Graph]
    additions: Sequence[Path | Graph]
    patches: Sequence[Path]
    dump: Sequence[Path | Graph]
    mapping: Sequence[Path]


@dataclass
class Loaded:
    """The triples are in the database by now."""

    parts: list[Part] = field(default_factory=list)
    new_rows: list[MappingFile] = field(default_factory=list)
    deleted_rows: list[MappingFile] = field(default_factory=list)
    prefixes: set[tuple[str, str]] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)


def locate(
    *, add: Given, delete: Given, patch: Files, source: Given, mapping: Files, ontology: str
) -> Request:
    if ontology not in (SOURCE, TARGET):
        raise InputError(f"--ontology takes {SOURCE} or {TARGET}, not {ontology!r}.")
    if all(each is None for each in (add, delete, patch, source, mapping)):
        raise InputError("There is no edit. Give --add, --delete, --patch, --source or --mapping.")
    mapping_files = expand(_paths(mapping), mappings.SUFFIXES)
    taken = {path.resolve() for path in mapping_files}
    dump = [
        item
        for item in _inputs(source, rdf.SUFFIXES, ontology)
        if not (isinstance(item, Path) and item.resolve() in taken)
    ]
    if source is not None and not dump:
        raise InputError("The dump is empty. Check the job that wrote it.")
    either = rdf.SUFFIXES | mappings.SUFFIXES
    deletions, additions = (_inputs(each, either, ontology) for each in (delete, add))
    patches = [
        path
        for given in _paths(patch)
        for path in sorted(expand([given], _PATCHES), key=_by_number)
    ]
    return Request(ontology, deletions, additions, patches, dump, mapping_files)


def load(request: Request, database: Database, scratch: Path, progress: Progress) -> Loaded:
    loaded = Loaded(new_rows=[mappings.read_mapping(path) for path in request.mapping])
    listed: list[Document] = []

    def include(content: Path | Graph, part: Part, title: str = "") -> None:
        listed.append(Document(request.ontology, content, title))
        loaded.parts.append(part)

    for action, items, rows in (
        (Action.DELETE, request.deletions, loaded.deleted_rows),
        (Action.ADD, request.additions, loaded.new_rows),
        (Action.REPLACE, request.dump, None),
    ):
        for item in items:
            if not isinstance(item, Path):
                include(item, Part(action, labelled=action is not Action.REPLACE, described=True))
            elif suffix_of(item) in _PATCHES or patch.looks_like_patch(item):
                raise InputError(f"{item} is an RDF Patch. Give it with --patch.")
            elif not mappings.looks_like_mapping(item):
                include(item, Part(action, labelled=False, described=True))
            elif rows is None or request.mapping:
                raise InputError(f"{item} is a mapping. Give the whole of it with --mapping.")
            else:
                rows.append(mappings.read_mapping(item))
    for number, path in enumerate(request.patches):
        added, deleted = (scratch / f"patch{number}.{half}.nt" for half in ("added", "deleted"))
        loaded.prefixes.update(patch.split_patch(path, added, deleted).items())
        include(added, Part(Action.ADD, labelled=True), str(path))
        include(deleted, Part(Action.DELETE, labelled=True), str(path))
    if request.dump and len(listed) > len(request.dump):
        raise InputError("--source gives all the triples. Drop --add, --delete and --patch.")

    documents = Documents(listed, scratch, progress)
    documents.parse()
    empty = documents.load(editing.loader(database, documents.names))
    if request.dump and empty:  # or a job that failed would delete all that it used to write
        raise InputError(f"There is no triple in {empty[0]}. Check the job that wrote it.")
    filled = Counter(name for _, name in documents.names) - Counter(empty)  # a patch has two halves
    loaded.warnings += (
        f"There is no triple in {n}." for n in dict.fromkeys(empty) if n not in filled
    )
    loaded.prefixes.update(documents.prefixes, *(f.prefixes.items() for f in loaded.new_rows))
    return loaded


def _by_number(path: Path) -> list[str | int]:
    """A log's patch 9 comes before its patch 10."""
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", str(path)))]


def _listed(given: Any) -> list[Any]:
    if given is None:
        return []
    is_single = (
        isinstance(given, str | Graph) or not isinstance(given, Iterable) or _is_triple(given)
    )
    return [given] if is_single else list(given)


def _paths(given: Files) -> list[Location]:
    for item in (items := _listed(given)):
        if not isinstance(item, str | os.PathLike):
            raise InputError(f"{item!r} is not a path. A patch or a mapping must be a file.")
    return items


def _is_triple(item: object) -> bool:
    return isinstance(item, tuple) and len(item) == 3 and any(hasattr(t, "n3") for t in item)


def _inputs(given: Given, suffixes: Collection[str], ontology: str) -> list[Path | Graph]:
    paths, graphs, triples = [], [], []
    for item in _listed(given):
        if isinstance(item, Graph):
            graphs.append(item)
        elif isinstance(item, str | os.PathLike) and not hasattr(item, "n3"):
            paths.append(item)
        elif _is_triple(item) and all(hasattr(term, "n3") for term in item):
            triples.append(item)
        else:
            raise InputError(
                f"{item!r} is not a path, an rdflib graph or a triple of rdflib terms."
            )
    if triples:
        import rdflib

        graph = rdflib.Graph(bind_namespaces="none")
        graphs.append(graph.addN((s, p, o, graph) for s, p, o in triples))
    return [*expand(paths, suffixes), *graphs]
