"""The files that a repair writes."""

import pytest

from fwdchain import InconsistentError, InputError
from tests.support.running import NAMESPACE, PREFIXES

N = NAMESPACE
ONTOLOGIES = {"a": ":A a owl:Class . :B a owl:Class .", "b": ":C owl:disjointWith :D ."}
CELL = '<map><Cell><entity1 rdf:resource="{0}{1}"/><entity2 rdf:resource="{0}{2}"/><relation>&lt;</relation><measure>{3}</measure></Cell></map>'.format
RULE = '<cowl:bridgeRule><cowl:Into><cowl:source rdf:resource="{0}{1}"/><cowl:target rdf:resource="{0}{2}"/></cowl:Into></cowl:bridgeRule>'.format
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
ROWS = ("A", "C", 0.9), ("A", "D", 0.4), ("B", "D", 0.7)

FILES = {
    "one-line.rdf": (
        f'<?xml version="1.0" encoding="UTF-16"?><rdf:RDF {RDF}><!-- <Cell>é --><Alignment>'
        + "".join(CELL(N, *row) for row in ROWS)
        + "</Alignment></rdf:RDF>"
    ).encode("utf-16"),
    "rules.cowl": f'<rdf:RDF {RDF} xmlns:cowl="urn:cowl#"><cowl:Mapping>'
    + "\n".join(RULE(N, *row) for row in ROWS)
    + "</cowl:Mapping></rdf:RDF>",
    "m.sssom.tsv": f"#curie_map:\r\n#  e: {N}\r\nsubject_id\tpredicate_id\tobject_id\tconfidence\tcomment\r\n"
    + "".join(f'e:{a}\tskos:broadMatch\te:{b}\t{c}\t"two\r\nlines"\r\n' for a, b, c in ROWS),
    "beside.sssom.tsv": "subject_id\tpredicate_id\tobject_id\tconfidence\n"
    + "".join(f"e:{a}\tskos:broadMatch\te:{b}\t{c}\n" for a, b, c in ROWS),
    "sheet.csv": "sep=;\n" + "".join(f"{a};<;{b};{str(c).replace('.', ',')}\n" for a, b, c in ROWS),
    "axioms.ttl": PREFIXES
    + ":A rdfs:subClassOf :C , [ owl:complementOf :C ] . :B rdfs:subClassOf :D ."
    "[] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :C ; :confidence 1.5 .",
    "reified.ttl": PREFIXES
    + "".join(
        f"[] a owl:Axiom ; owl:annotatedSource :{a} ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :{b} ; :confidence {c} ."
        for a, b, c in ROWS
    ),
}


@pytest.fixture
def given(inquire):
    inquire(ONTOLOGIES)
    (inquire.folder / "beside.sssom.yml").write_text(f"curie_map:\n  e: {N}\n")
    return lambda *paths: inquire.files([inquire.folder / f"{n}.ttl" for n in ONTOLOGIES], paths)


@pytest.mark.parametrize("name", FILES)
def test_the_format_stays_and_the_reason_is_in_the_file(given, tmp_path, name):
    content = FILES[name] if isinstance(FILES[name], bytes) else FILES[name].encode()
    (path := tmp_path / name).write_bytes(content)
    repair = given(path).repair("dl", output := tmp_path / f"new-{name}")
    assert (repair.kept, len(repair.dropped)) == (2, 1)
    assert path.read_bytes() == content
    assert "with a:A < b:C" in output.read_text() and "a:A unsatisfiable" in output.read_text()
    found = given(output).check("dl", strict=True)
    assert found.unsatisfiable == ()
    assert given(output).ask("dl", "A SubClassOf C", "B SubClassOf D") == [True, True]


def test_several_files_go_into_a_folder_and_no_input_is_overwritten(given, tmp_path):
    paths = [tmp_path / name for name in ("one.csv", "two.csv")]
    for path, row in zip(paths, ("A,<,C,0.2\nB,<,C,1\n", "A,<,D,0.8\n"), strict=True):
        path.write_text(row)
    repair = given(*paths).repair("dl", tmp_path / "out")
    assert [each.row for each in repair.dropped] == ["a:A < b:C"]
    assert given(*repair.files).check("dl").unsatisfiable == ()
    for mappings, output in (
        (paths, tmp_path),
        (paths[:1], paths[0]),
        (paths[:1], tmp_path / "a.ttl"),
    ):
        with pytest.raises(InputError, match="is an input"):
            given(*mappings).repair("dl", output)


def test_imports_and_the_network_file_are_inputs_too(inquire):
    (core := inquire.folder / "core.ttl").write_text(PREFIXES + ":core a owl:Ontology .")
    inquire(
        {"a": ":a owl:imports :core . :A a owl:Class .", "b": ":C a owl:Class ."},
        ("a", "b", "A < C"),
    )
    for output in (core, inquire.toml):
        with pytest.raises(InputError, match="is an input"):
            inquire.repair("dl", output)


def test_rows_below_the_least_confidence_leave_the_file(inquire):
    repair = inquire(ONTOLOGIES, ("a", "b", "A < C 0.9; A < D 0.4")).repair(
        "dl", min_confidence=0.5
    )
    assert ([each.confidence for each in repair.dropped], repair.skipped) == ([0.4], ())
    assert f"{N}D," not in (inquire.folder / "repaired").read_text()


def test_one_file_may_serve_two_bridges(inquire):
    given = {"a": ":x a :A .", "b": ":B a owl:Class .", "t": ":T a owl:Class ."}
    inquire(given, ("a", "b", "A < B; B < T; Lost < T"), ("b", "t", "", {"files": ["m0.csv"]}))
    result, repair = inquire.migrate(), inquire.repair("ddl")
    assert result.members("T") == {"x"} and len(repair.files) == 1
    assert {"Lost" in each.item for each in (*result.summary.skipped, *repair.skipped)} == {True}


def test_what_was_unsatisfiable_already_costs_no_row(inquire):
    inquire({"a": ":A rdfs:subClassOf owl:Nothing .", "b": ":C a owl:Class ."}, ("a", "b", "A < C"))
    assert inquire.repair("dl").dropped == ()


def test_ontologies_with_no_model_cannot_be_repaired(inquire):
    inquire({"a": ":x a :A , owl:Nothing .", "b": ":C a owl:Class ."}, ("a", "b", "A < C"))
    with pytest.raises(InconsistentError):
        inquire.repair("iddl")
    assert not (inquire.folder / "repaired").exists()
