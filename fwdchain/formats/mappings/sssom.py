"""SSSOM's metadata: a block of YAML above the table, or a file of it beside the table."""

import re
from collections.abc import Sequence

from fwdchain.formats.files import File
from fwdchain.formats.text import open_text
from fwdchain_compilers.owl.vocabulary import STANDARD_PREFIXES

NO_TERM = "https://w3id.org/sssom/NoTermFound"
BUILT_IN = STANDARD_PREFIXES | {
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "sssom": "https://w3id.org/sssom/",
    "semapv": "https://w3id.org/semapv/vocab/",
    "linkml": "https://w3id.org/linkml/",
}

DEEPEST = 50
LONGEST = 2**22


def prefixes(file: File, comments: Sequence[str], *, is_sssom: bool) -> dict[str, str]:
    """Above a plain table, comments that have no `curie_map` are only comments."""
    text, found = "\n".join(comments), {}
    stem = re.sub(r"(?i)(\.sssom)?\.[tc]sv(\.gz)?$", "", file.path.name)
    for ending in (".sssom.yml", ".sssom.yaml", ".yml", ".yaml") if not file.title else ():
        if (path := file.path.with_name(stem + ending)).is_file() and (
            is_sssom or "sssom" in ending
        ):
            with open_text(beside := File(path, file.options)) as opened:
                found = _curie_map(opened.read(LONGEST + 1), beside)
            break
    return found | (_curie_map(text, file) if "curie_map" in text else {})


def _curie_map(text: str, file: File) -> dict[str, str]:
    import yaml  # slow, and most runs read no SSSOM

    if len(text) > LONGEST:
        raise file.error(1, f"the metadata is longer than {LONGEST // 2**20} MB", "Shorten it")
    depth = 0
    try:
        for event in yaml.parse(text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            line = event.start_mark.line + 1 if event.start_mark else 1
            if isinstance(event, yaml.AliasEvent) or getattr(event, "tag", None):
                raise file.error(
                    line, "SSSOM forbids YAML's tags and aliases", "Write the value out"
                )
            if depth > DEEPEST:
                raise file.error(
                    line, f"the metadata is nested more than {DEEPEST} deep", "Flatten it"
                )
        metadata = yaml.load(text, yaml.BaseLoader)  # which builds only strings, lists and maps
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = f"the metadata is not YAML ({getattr(error, 'problem', None) or 'a character'})"
        raise file.error(mark.line + 1 if mark else 1, problem, "Correct it there") from None
    declared = (metadata.get("curie_map") if isinstance(metadata, dict) else None) or {}
    if not isinstance(declared, dict) or not all(isinstance(iri, str) for iri in declared.values()):
        raise file.error(1, "curie_map is malformed", "Write a `prefix: IRI` on each line")
    return declared
