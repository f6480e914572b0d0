"""The functions that mirror `check`, `ask` and `repair`. Slow imports wait until a call."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict, Unpack

from fwdchain.errors import InputError, user_errors
from fwdchain.networks.results import Answers, Check, Repair
from fwdchain.paths import Location, user_path, user_text
from fwdchain.progress import make_progress

if TYPE_CHECKING:
    from fwdchain.networks.inquiry import Inquiry
    from fwdchain.pipeline.inputs import Input

Ontologies: TypeAlias = "Input | Iterable[Input | Iterable[Input]] | None"
Mappings: TypeAlias = "Location | Iterable[Location] | None"
Name: TypeAlias = Literal["iddl", "dl", "ddl", "econn"]


class Settings(TypedDict, total=False):
    """The options that the three commands share."""

    network: Location | None
    relation: Iterable[tuple[str, str]]
    individuals: Literal["all", "listed"] | None
    min_confidence: float | None
    strict: bool
    skip_bad_lines: bool
    encoding: str | None
    fetch: bool
    memory: str | int | None
    timeout: float | None
    java_home: Location | None
    progress: bool


def check(
    ontology: Ontologies = None,
    mapping: Mappings = None,
    *,
    semantics: Name,
    report: Location | None = None,
    **settings: Unpack[Settings],
) -> Check:
    """Whether a network is consistent, which classes are unsatisfiable in it, and why.

    Each file or rdflib graph of `ontology` is one ontology, and so is each inner list of them.
    `network` names a TOML file instead. The other keywords are the options of `fwdchain check`.
    """
    from fwdchain.networks.checking import run_check

    with _inquiry(ontology, mapping, semantics, **settings) as inquiry:
        if report is None:
            return run_check(inquiry)
        from fwdchain.formats.output import refuse_inputs, require_writable, writing
        from fwdchain.reports.network import network_report

        require_writable(path := user_path(report))
        refuse_inputs(path, inquiry.paths(settings.get("network")))
        found = run_check(inquiry)
        with writing(path) as file:
            file.write(network_report(inquiry, found).encode())
        return found


def ask(
    ontology: Ontologies = None,
    mapping: Mappings = None,
    *,
    axioms: str | Iterable[str],
    semantics: Name,
    **settings: Unpack[Settings],
) -> Answers:
    """Whether a network entails each axiom, in Manchester syntax. The rest is as for `check`."""
    from fwdchain.networks.asking import run_ask

    texts = [user_text(each) for each in ([axioms] if isinstance(axioms, str) else axioms)]
    if not texts:
        raise InputError("There is no question. Give an axiom, such as 'A SubClassOf B'.")
    with _inquiry(ontology, mapping, semantics, texts, **settings) as inquiry:
        return run_ask(inquiry, texts)


def repair(
    ontology: Ontologies = None,
    mapping: Mappings = None,
    *,
    output: Location,
    semantics: Name,
    **settings: Unpack[Settings],
) -> Repair:
    """Write the mapping without the rows that make the network inconsistent or incoherent.

    The network is given as to `check`. For several mapping files, `output` is a folder. Raises
    `InconsistentError` if the ontologies have no model even without the mapping.
    """
    from fwdchain.networks.repairing import destinations, run_repair

    with _inquiry(ontology, mapping, semantics, **settings) as inquiry:
        network = settings.get("network")
        return run_repair(inquiry, destinations(inquiry, user_path(output), network))


@contextmanager
def _inquiry(
    ontology: Ontologies,
    mapping: Mappings,
    semantics: str,
    questions: Sequence[str] = (),
    **given: Unpack[Settings],
) -> Iterator[Inquiry]:
    from fwdchain.formats.files import ReadOptions
    from fwdchain.hermit.client import Hermit
    from fwdchain.networks.description import describe
    from fwdchain.networks.inquiry import inquiry
    from fwdchain.pipeline.options import Options, pairs, parse_size

    if unknown := sorted(given.keys() - Settings.__optional_keys__):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    memory, java = given.get("memory"), given.get("java_home")
    options = Options(
        relation=pairs("relation", given.get("relation", ())),
        individuals=given.get("individuals") or "all",
        min_confidence=given.get("min_confidence"),
        strict=given.get("strict", False),
        memory=None if memory is None else parse_size(memory),
        timeout=given.get("timeout"),
    )
    reading = ReadOptions(
        given.get("encoding"), given.get("skip_bad_lines", False), given.get("fetch", False)
    )
    with (
        user_errors(),
        Hermit(user_path(java) if java else None, options.reasoner_memory) as hermit,
        make_progress(given.get("progress", False)) as shown,
    ):
        network = describe(
            ontology, mapping, given.get("network"), given.get("individuals"), reading
        )
        with inquiry(network, semantics, options, hermit, shown, questions) as read:
            yield read
