import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fwdchain import InputError
from fwdchain.formats.files import File
from fwdchain_compilers.owl.manchester import show
from fwdchain_compilers.owl.vocabulary import RDF
from tests.support.reading import SAMPLES, mapping_of, written
from tests.support.running import EXAMPLE

HEAD = "#curie_map:\n#  s: urn:s#\n#  t: 'urn:t#'\nsubject_id\tpredicate_id\tobject_id\tconfidence\tpredicate_modifier\n"


def read(folder, text, name="m.sssom.tsv"):
    rows, reader = mapping_of(written(folder, text, name))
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
    ("spelt", "link"),
    [("=", "="), ("", "="), ("&lt;", "<"), ("&amp;lt;", "<"), (" &gt; ", ">"), ("SubsumedBy", "<"),
     ("Subsumes", ">"), ("org.example.rel.EquivRelation", "=")],
)  # fmt: skip
def test_alignment_relations(tmp_path, spelt, link):
    text = alignment(f"{PAIR}<relation>{spelt}</relation><measure>.5</measure>")
    assert read(tmp_path, text) == ([("urn:a", link, "urn:b", 0.5)], [])


def test_alignment_cells_that_are_no_bridge_rules_are_listed(tmp_path, migrate):
    cells = (f"{PAIR}<relation>{each}</relation>" for each in ("?", "~", "%", "><", "InstanceOf"))
    mapping = written(tmp_path, alignment(*cells))
    result = migrate.files(EXAMPLE / "hr.ttl", EXAMPLE / "hr.ttl", mapping.path)
    words = ("unknown", "--relation", "disjoint", "membership")
    assert all(
        word in reason for word, reason in zip(words, dict.fromkeys(result.reasons), strict=True)
    )


def test_what_a_matcher_forgot_to_escape_is_read(tmp_path):
    text = alignment(
        PAIR.replace("urn:a", "urn:a&b") + "<relation><</relation><measure>10.0</measure>"
    )
    assert read(tmp_path, text, "m.rdf") == ([("urn:a&b", "<", "urn:b", 10.0)], [])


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
        ("one column\nonly\n", "line 1: this is no table"),
        ("urn:a,urn:b,urn:c\n", "line 1: it is not clear what each column holds"),
        ("from,to,score\nurn:a,urn:b,0,9\n", "line 2: the row has more cells"),
        (
            "#curie_map: {u: 'urn:'}\nsubject_id,object_id\n",
            "line 2: the header has no predicate_id",
        ),
        ("", "line 1: there is no table"),
        (alignment(PAIR, '<entity1 rdf:resource="urn:a"/>'), "line 4: the cell has no entity2"),
        (alignment(PAIR + "<relation>"), "line 3: mismatched tag"),
        ('<?xml version="1.0"?><other/>', "no Alignment"),
    ],
)
def test_a_bad_mapping_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_c_owl(tmp_path):
    text = (SAMPLES / "map.cowl").read_text()
    rows, reader = mapping_of(written(tmp_path, text))
    assert [" ".join(row[:3]) for row in rows] == [
        "urn:A < urn:B",
        "urn:C > urn:D",
        "urn:a = urn:b",
        "urn:A % urn:D",
    ]
    assert (reader.omissions.skipped, reader.warnings) == ([], [])
    swapped = written(tmp_path, text.replace('ID="">', 'ID=""><!-- COWLMappingRendererVisitor -->'))
    assert "--relation Into '>'" in mapping_of(swapped)[1].warnings[0]
    rows, reader = mapping_of(swapped, [("Into", ">"), ("Onto", "<")])
    assert ([row[1] for row in rows], reader.warnings) == ([">", "<", "=", "%"], [])


def test_owl_axioms():
    rows, reader = mapping_of(File(SAMPLES / "map.ttl"))
    assert {(f"{show(a)} {link} {show(b)}", confidence) for a, link, b, confidence in rows} == {
        ("A < B", 1), ("C > D", 1), ("a = b", 0.5), ("r some A = E", 1), ("r o (inverse r) < s", 1), ("r = inverse t", 1), ("A % D", 1),
    }  # fmt: skip
    assert reader.omissions.skipped == []


def test_an_option_gives_a_predicate_its_meaning():
    rows, _ = mapping_of(File(SAMPLES / "map.tsv"), [("skos:closeMatch", "=")])
    assert ("urn:C", "=", "urn:D", 1) in rows


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("urn:a,urn:b", ("urn:a", "=", "urn:b", 1)),
        ("cmt,ekaw\nurn:a,urn:b", ("urn:a", "=", "urn:b", 1)),
        ("Target IRI,Source label,Source IRI\nurn:b,An a,urn:a", ("urn:a", "=", "urn:b", 1)),
        ("source,how,target\nurn:a,subClassOf,urn:b", ("urn:a", "<", "urn:b", 1)),
        ("cmt,relation,ekaw\nPaper,'=,Some paper", ("'Paper'", "=", "'Some paper'", 1)),
        ("Source,Target,Type\nurn:a,urn:b,superclass", ("urn:a", ">", "urn:b", 1)),
        ("Source,Target,Confidence (0-1)\nurn:a,urn:b,0.1", ("urn:a", "=", "urn:b", 0.1)),
        ("Source,Target,Match\nurn:a,urn:b,0.1", ("urn:a", "=", "urn:b", 0.1)),
        ("#,Source ID,Source IRI,Target\n1,7,urn:a,urn:b", ("urn:a", "=", "urn:b", 1)),
        ("urn:a|urn:b|<|0.8|CLS", ("urn:a", "<", "urn:b", 0.8)),
        ('source\tlabel\ttarget\nurn:a\t"A" word\turn:b', ("urn:a", "=", "urn:b", 1)),
        ("sep=;\n;<urn:a>;u:b;>", ("urn:a", ">", "urn:b", 1)),
    ],
)
def test_plain_tables(tmp_path, text, row):
    assert mapping_of(written(tmp_path, text, "m.txt"), prefixes={"u": "urn:"})[0] == [row]


def test_a_row_with_one_name_or_an_arrow_is_listed(tmp_path):
    rows, reasons = read(
        tmp_path, "from,relation,to\nurn:a,,\nurn:a,->,urn:b\nurn:a,-,urn:b", "m.csv"
    )
    assert rows == []
    assert [reason[:22] for reason in reasons] == [
        "the row has no target",
        "the relation -> is no ",
        "the relation - is no b",
    ]


def test_what_a_table_leaves_unread_is_said(tmp_path):
    text = 'Source,Target,Approved,Comment\nu:a,u:b,no,\n#u:c,u:d\nu:e,"u:f,u:g"'
    rows, reader = mapping_of(written(tmp_path, text, "m.csv"), prefixes={"u": "urn:"})
    assert len(rows) == 1 and "several names" in reader.omissions.skipped[0].reason
    assert reader.warnings[0].endswith("not read: Approved.") and "line 3" in reader.warnings[1]
    with pytest.raises(InputError, match="line 2: a quotation"):
        read(tmp_path, 'from\tto\tnote\nurn:a\turn:b\t"open\nurn:c\turn:d\t5"\n', "m.tsv")


def test_an_alignment_that_went_through_an_rdf_library_is_read(tmp_path):
    cell = f"{PAIR}<relation>&lt;</relation>"
    kind = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment#"
    flat = f'<rdf:RDF xmlns="{kind}" xmlns:rdf="{RDF}"><rdf:Description><rdf:type rdf:resource="{kind}Cell"/>{cell}</rdf:Description></rdf:RDF>'
    assert read(tmp_path, flat, "m.rdf") == ([("urn:a", "<", "urn:b", 1)], [])
    odd = alignment(cell, cell + PAIR).replace("</Alignment>", f"<map>{cell}</map></Alignment>")
    assert [each[-16:] for each in read(tmp_path, odd, "m.rdf")[1]] == [
        "than one entity1",
        "outside any Cell",
    ]


def test_every_two_of_several_equivalent_classes_correspond(tmp_path):
    rows, _ = read(tmp_path, "Ontology(EquivalentClasses(<urn:a> <urn:b> <urn:c>))", "m.ofn")
    assert {(row[0], row[2]) for row in rows} >= {("urn:a", "urn:b"), ("urn:a", "urn:c")}


def test_a_reified_statement_is_a_row(tmp_path):
    text = (
        f"[] <{RDF}subject> <urn:a> ; <{RDF}predicate> <urn:exactMatch> ; <{RDF}object> <urn:b> ."
    )
    assert read(tmp_path, text, "m.ttl") == ([("urn:a", "=", "urn:b", 1)], [])


def test_a_row_with_one_known_end_does_not_turn_against_its_file(migrate):
    result = migrate(":ann a :A . :cy a :A .", ":B a owl:Class .", "A < B; ann = e1; stale = cy")
    assert result.view("correspondences") == {("ann", "e1"), ("cy", "cy")}
    assert ["stale" in reason for reason in result.reasons] == [True]


NAMES = st.text("ab,;\"'é-", min_size=1, max_size=5).map("http://example.org/{}".format)


@given(
    st.lists(
        st.tuples(NAMES, st.sampled_from("=<>"), NAMES, st.sampled_from([0.25, 1.0])), min_size=1
    ),
    st.sampled_from([(0, 2), (0, 1, 2), (0, 2, 1), (0, 2, 3), (0, 1, 2, 3)]),
    st.sampled_from(",;\t"),
    st.sampled_from([None, str.upper, str.title]),
    st.booleans(),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_table_is_read_however_a_spreadsheet_saves_it(
    tmp_path_factory, rows, columns, delimiter, header, title, encoding
):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_MINIMAL)
    writer.writerows([["Mapping of 2026", ""], []] if title else [])
    writer.writerows(
        [[header(("source", "relation", "target", "confidence")[c]) for c in columns]]
        if header
        else []
    )
    writer.writerows([str(row[c]).replace("0.", "0,") for c in columns] for row in rows)
    found, _ = mapping_of(
        written(tmp_path_factory.getbasetemp(), text.getvalue().encode(encoding), "m.csv")
    )
    assert found == [
        (a, link if 1 in columns else "=", b, c if 3 in columns else 1) for a, link, b, c in rows
    ]


def test_a_long_equivalence_gives_every_pair_or_an_error(tmp_path):
    def axiom(size):
        return f"Ontology(EquivalentClasses({' '.join(f'<urn:{n}>' for n in range(size))}))"

    assert len(read(tmp_path, axiom(30), "m.ofn")[0]) == 30 * 29 / 2
    with pytest.raises(InputError, match="may equate 500 at most"):
        read(tmp_path, axiom(501), "m.ofn")
