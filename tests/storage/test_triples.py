import tempfile
from pathlib import Path

import pyoxigraph
from hypothesis import given, settings
from hypothesis import strategies as st

from fwdchain_compilers.owl.expressions import Literal
from fwdchain_storage import triples
from fwdchain_storage.building import building

IRI = pyoxigraph.NamedNode("urn:it's")
TEXTS = st.text(st.one_of(st.sampled_from("\"\\ \t\r\n.<>@^'\0"), st.characters(codec="utf-8")))


@settings(max_examples=15)
@given(st.lists(st.tuples(TEXTS, st.sampled_from(["", "en", "type"])), min_size=1, max_size=40))
def test_literals_come_back_as_they_went_in(texts):
    kinds = {"": {}, "en": {"language": "en"}, "type": {"datatype": IRI}}
    literals = [pyoxigraph.Literal(text, **kinds[kind]) for text, kind in texts]
    with tempfile.TemporaryDirectory() as folder, building(Path(folder) / "a[1]*.db") as build:
        lines = build.scratch / "0.nt"
        statements = [pyoxigraph.Triple(IRI, IRI, each) for each in literals]
        pyoxigraph.serialize(statements, lines, pyoxigraph.RdfFormat.N_TRIPLES)
        triples.load(build.tables, [triples.Document("source", "file", lines)])
        found = triples.select(build.tables, "source", [IRI.value], [])
    assert {triple.object for triple in found} == {
        Literal(each.value, each.datatype.value, each.language or "") for each in literals
    }


def test_blank_nodes_are_apart_between_files_and_numbered_in_order(build):
    documents = []
    for name in "01":
        lines = build.scratch / f"{name}.nt"
        lines.write_text("_:z <urn:p> _:a .\n")
        documents.append(triples.Document("source", name, lines))
    triples.load(build.tables, documents)
    found = triples.select(build.tables, "source", ["urn:p"], [])
    assert [(t.subject, t.object) for t in found] == [("_:f0b1", "_:f0b2"), ("_:f1b1", "_:f1b2")]
