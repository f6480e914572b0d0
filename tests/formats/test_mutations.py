"""Whatever is done to a file, its reader gives a result or an InputError that names it."""

import random
import re

import pyoxigraph
import pytest
from pyoxigraph import RdfFormat

from fwdchain import InputError
from tests.support.reading import SAMPLES, by_owl_api, by_pyoxigraph, converted, mapping_of, written

PIECES = [
    *"\"'<>(){}[]\\#&,;:.^@=!\n\t \0é\U0001f600",
    '"""',
    "<<",
    "^^",
    "_:",
    "\r",
    "&a;",
    "9" * 5000,
]
ROUNDS = 25


def mutated(text, rng):
    tokens = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(tokens))
        tokens[at : at + rng.choice([0, 1, 1, 4])] = rng.choice(
            [[rng.choice(PIECES)], [rng.choice(tokens)], []]
        )
    lines = "".join(tokens).splitlines(keepends=True)
    if rng.random() < 0.5:  # which mostly keeps the syntax, and so reaches what is behind it
        lines = text.splitlines(keepends=True)
        lines[rng.randrange(len(lines))] = rng.choice([*lines, ""])
    return "".join(lines)


def attempt(read, file):
    try:
        return read(file)
    except InputError as error:
        assert file.path.name in str(error)


@pytest.fixture(scope="module")
def ontologies(tmp_path_factory):
    texts = [(SAMPLES / name).read_text("utf-8") for name in ("zoo.ofn", "zoo.omn", "limb.obo")]
    triples, _ = converted(written(tmp_path_factory.mktemp("zoo"), texts[0]))
    syntaxes = (
        RdfFormat.TURTLE,
        RdfFormat.TRIG,
        RdfFormat.N_QUADS,
        RdfFormat.RDF_XML,
        RdfFormat.JSON_LD,
    )
    return [
        *texts,
        by_owl_api(texts[0].partition("\n")[2], "owx"),
        *(by_pyoxigraph(triples, s) for s in syntaxes),
    ]


@pytest.mark.seeds(2)
def test_ontologies(ontologies, tmp_path, seed):
    rng = random.Random(seed)
    for text in ontologies * ROUNDS:
        file = written(tmp_path, mutated(text, rng), skip_bad_lines=rng.random() < 0.5)
        if result := attempt(converted, file):
            list(pyoxigraph.parse(result[0], RdfFormat.N_TRIPLES))  # which is strict


@pytest.mark.seeds(2)
def test_mappings(tmp_path, seed):
    rng = random.Random(seed)
    texts = [path.read_text("utf-8") for path in sorted(SAMPLES.glob("map.*"))]
    for text in texts * ROUNDS:
        file = written(tmp_path, mutated(text, rng), "m.txt", skip_bad_lines=rng.random() < 0.5)
        rows, _ = attempt(mapping_of, file) or ([], None)
        names = (name for row in rows for name in row[:3:2] if isinstance(name, str))
        assert [name for name in names if not re.match("[a-zA-Z']", name)] == []
