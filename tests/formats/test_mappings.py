import pytest

from fwdchain import InputError
from fwdchain.formats.files import File
from fwdchain.formats.mappings import read_rows
from fwdchain.formats.mappings.reader import Reader

HEAD = "#curie_map:\n#  s: urn:s#\n#  t: 'urn:t#'\nsubject_id\tpredicate_id\tobject_id\tconfidence\tpredicate_modifier\n"


def read(folder, text, name="m.sssom.tsv"):
    (folder / name).write_text(text, encoding="utf-8", newline="")
    reader = Reader(File(folder / name), (), {})
    rows = [(row.first, row.link.value, row.second, row.confidence) for row in read_rows(reader)]
    return rows, [each.reason for each in reader.omissions.skipped]


def alignment(*cells):
    return (
        '<rdf:RDF xmlns="http://knowledgeweb.semanticweb.org/heterogeneity/alignment"\n'
        ' xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><Alignment>\n'
        + "".join(f"<map><Cell>{cell}</Cell></map>\n" for cell in cells)
        + "</Alignment></rdf:RDF>"
    )


PAIR = '<entity1 rdf:resource="urn:a"/><entity2 rdf:resource="urn:b"/>'


@pytest.mark.parametrize(
    ("written", "link"),
    [("=", "="), ("", "="), ("&lt;", "<"), ("&amp;lt;", "<"), (" &gt; ", ">"), ("SubsumedBy", "<"),
     ("Subsumes", ">"), ("org.example.rel.EquivRelation", "=")],
)  # fmt: skip
def test_alignment_relations(tmp_path, written, link):
    text = alignment(f"{PAIR}<relation>{written}</relation><measure>.5</measure>")
    assert read(tmp_path, text) == ([("urn:a", link, "urn:b", 0.5)], [])


def test_alignment_cells_that_are_no_bridge_rules_are_listed(tmp_path):
    named = '<entity1><Class rdf:about="urn:a"/></entity1>'
    cells = f"{PAIR}<relation>%</relation>", f"{named}<entity2><Class><or/></Class></entity2>"
    rows, reasons = read(tmp_path, alignment(*cells, named + '<entity2 rdf:resource="urn:b"/>'))
    assert rows == [("urn:a", "=", "urn:b", 1.0)]
    assert reasons == ["the relation % is no bridge rule", "only named entities are mapped"]


@pytest.mark.parametrize(
    ("predicate", "link"),
    [("owl:equivalentClass", "="), ("skos:exactMatch", "="), ("rdfs:subPropertyOf", "<"),
     ("skos:broadMatch", "<"), ("skos:narrowMatch", ">")],
)  # fmt: skip
@pytest.mark.parametrize(
    "saved",
    [
        str,
        lambda text: "\ufeff" + text.replace("\n", "\t\t\r\n"),
        lambda text: text.replace("\t", ";"),
    ],
)
def test_sssom_predicates(tmp_path, predicate, link, saved):
    text = saved(f'{HEAD}s:A\t{predicate}\t"urn:t#B"\t0,5\n\n')
    assert read(tmp_path, text) == ([("urn:s#A", link, "urn:t#B", 0.5)], [])


def test_sssom_rows_that_are_no_bridge_rules_are_listed(tmp_path):
    rows = "s:A\tskos:closeMatch\tt:B\ns:A\tskos:exactMatch\tt:B\t\tNot\ns:A\tskos:exactMatch\tsssom:NoTermFound"
    found, reasons = read(tmp_path, HEAD + rows)
    assert (found, len(reasons)) == ([], 3)


def test_sssom_metadata_may_lie_beside_the_table(tmp_path):
    (tmp_path / "m.sssom.yml").write_text("curie_map:\n  s: urn:s#\n")
    rows, _ = read(tmp_path, "subject_id\tpredicate_id\tobject_id\ns:a\towl:sameAs\ts:b\n")
    assert rows == [("urn:s#a", "=", "urn:s#b", 1.0)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "u:A\towl:sameAs\tt:B", "line 5: the prefix 'u' is not declared"),
        (HEAD + "\ns:A\towl:sameAs", "line 6: the row has no object_id"),
        (HEAD + "s:A\towl:sameAs\tt:B\thigh", "line 5: the confidence 'high'"),
        (HEAD + '"s:A\towl:sameAs\tt:B\ns:C\towl:sameAs\tt:D', "line 5: .*quotation"),
        ("#a: b\n#c: [\n" + HEAD, "the metadata is not YAML"),
        ("from\tto\n", "line 1: this is not the header"),
        ("", "line 1: there is no table"),
        (alignment(PAIR, '<entity1 rdf:resource="urn:a"/>'), "line 4: the cell has no entity2"),
        (alignment(PAIR + "<relation><</relation>"), "line 3: not well-formed"),
        ('<?xml version="1.0"?><other/>', "no Alignment"),
    ],
)
def test_a_bad_mapping_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
