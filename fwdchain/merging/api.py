"""The function that mirrors `merge`. Slow imports wait until a call."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from fwdchain.errors import InputError, user_errors
from fwdchain.merging.results import Merge
from fwdchain.paths import Location, user_path, user_text
from fwdchain.progress import make_progress

if TYPE_CHECKING:
    from fwdchain.networks.api import Mappings, Ontologies
    from fwdchain.pipeline.inputs import Input


def merge(
    ontology: Ontologies,
    mapping: Mappings = None,
    *,
    must_entail: Input | Iterable[Input] | None = None,
    must_admit: Input | Iterable[Input] | None = None,
    ask: str | Iterable[str] = (),
    output: Location | None = None,
    qdimacs: Location | None = None,
    relation: Iterable[tuple[str, str]] = (),
    min_confidence: float | None = None,
    strict: bool = False,
    skip_bad_lines: bool = False,
    encoding: str | None = None,
    fetch: bool = False,
    timeout: float | None = None,
    progress: bool = False,
) -> Merge:
    """Merge DL-Lite T-boxes that contradict each other. The keywords are the command's options.

    Each file or rdflib graph of `ontology` is one T-box, and so is each inner list of them. Raises
    `InconsistentError` if one of them has no model, or if the two constraints together have none.
    """
    from fwdchain.formats.files import ReadOptions
    from fwdchain.merging.reading import describe_profile
    from fwdchain.merging.running import Request, run_merge
    from fwdchain.pipeline.options import Options, pairs

    texts = [user_text(each) for each in ([ask] if isinstance(ask, str) else ask)]
    if qdimacs is not None and not texts:
        raise InputError("--qdimacs writes a question. Give one with --ask.")
    options = Options(
        relation=pairs("relation", relation),
        min_confidence=min_confidence,
        strict=strict,
        timeout=timeout,
    )
    with user_errors(), make_progress(progress) as shown:
        paths = (None if each is None else user_path(each) for each in (output, qdimacs))
        request = Request(texts, *paths)
        reading = ReadOptions(encoding, skip_bad_lines, fetch)
        profile = describe_profile(ontology, mapping, must_entail, must_admit, reading)
        return run_merge(profile, request, options, shown)
