"""Edits whose effects lie elsewhere, and what it costs to follow them: counted, never timed."""

from itertools import pairwise

import pytest

from fwdchain import InputError
from fwdchain.sync import following
from fwdchain_storage.maintenance import workspace
from fwdchain_storage.maintenance.table import Table
from tests.support.syncing import views


def some(role, filler):
    return f"[ owl:onProperty {role} ; owl:someValuesFrom {filler} ]"


def only(role, filler):
    return f"[ owl:onProperty {role} ; owl:allValuesFrom {filler} ]"


def at_most(number, role):
    return f"[ owl:onProperty {role} ; owl:maxCardinality {number} ]"


BY_CASES = f""":Person rdfs:subClassOf [ owl:unionOf ( :Loud :Calm ) ] .
               :Loud rdfs:subClassOf {only(":near", ":Awake")} .
               :Calm rdfs:subClassOf {only(":near", ":Safe")} .
               :Awake rdfs:subClassOf :Fine . :Safe rdfs:subClassOf :Fine .
               :p a :Person ; :near :q ."""

# The ontology, the fact that the answer hangs on, and the answer.
CASES = {
    "a cycle does not keep itself alive": (
        f":A rdfs:subClassOf {only(':r', ':A')} . :a :r :b . :b :r :c . :c :r :a .",
        ":b a :A .",
        ("a", "A"),
    ),
    "nor does a merge": (
        """:r a owl:FunctionalProperty . :s rdfs:subPropertyOf :r . :x :s :a ; :t :b . :a a :A .
            :t a owl:ObjectProperty . :a :u :a . [] rdfs:subPropertyOf :u ; owl:inverseOf :u .
            :r a owl:ObjectProperty . :y :r :a . :b :r :b .""",
        ":x :r :b .",
        ("b", "A"),
    ),
    "stated equality splits in the middle": (
        ":a a :A ; owl:sameAs :b . :c owl:sameAs :d .",
        ":b owl:sameAs :c .",
        ("d", "A"),
    ),
    "a key meets another spelling of a value": (
        ":K owl:hasKey ( :n ) . :n a owl:DatatypeProperty . :a a :K , :A ; :n 7 . :b a :K ; :n 8 .",
        ':b :n "07.0"^^xsd:decimal .',
        ("b", "A"),
    ),
    "a value falls in a range": (
        """:n a owl:DatatypeProperty . :b :n 1 . :A owl:equivalentClass [ owl:onProperty :n ;
           owl:someValuesFrom [ owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:minInclusive 18 ] ) ] ] .""",
        ":b :n 21 .",
        ("b", "A"),
    ),
    "only the profile entails it": (
        f""":B rdfs:subClassOf {some(":r", ":C")} . :D rdfs:subClassOf {only(":r", ":E")} .
            {some(":r", "[ owl:intersectionOf ( :C :E ) ]")} rdfs:subClassOf :A .
            :A rdfs:subClassOf {only(":s", ":F")} . :a a :B ; :s :b . :other a :D .""",
        ":a a :D .",
        ("b", "F"),
    ),
    "an island entails it, and loses an edge": (
        BY_CASES + ":a a :Person .",
        ":a :near :b .",
        ("b", "Fine"),
    ),
    "an island entails it, and loses a class": (
        BY_CASES + ":a :near :b .",
        ":a a :Person .",
        ("b", "Fine"),
    ),
    "a merge holds in either case": (
        f""":P rdfs:subClassOf [ owl:unionOf ( {at_most(1, ":r")} {at_most(1, ":s")} ) ] .
            :x :r :a , :b ; :s :a , :b . :a a :A . :other a :P .""",
        ":x a :P .",
        ("b", "A"),
    ),
    "an edge holds in either case": (
        f""":P rdfs:subClassOf [ owl:unionOf ( {some(":s", "owl:Thing")} {some(":u", "owl:Thing")} ) ] .
            :s rdfs:subPropertyOf :v . :u rdfs:subPropertyOf :v . :v rdfs:subPropertyOf :r .
            :r a owl:ObjectProperty , owl:FunctionalProperty . :x :r :y . :other a :P .""",
        ":x a :P .",
        ("x", "v", "y"),
    ),
    "a loop runs through someone without a name": (
        f""":t a owl:SymmetricProperty , owl:TransitiveProperty . :a a :B .
            :A rdfs:subClassOf {some(":t", "owl:Thing")} .""",
        ":a a :A .",
        ("a", "t", "a"),
    ),
    "a guest's class decides its host's choice": (
        f""":P rdfs:subClassOf [ owl:unionOf ( {at_most(1, ":r")} :Q ) ] . :A owl:disjointWith :B .
            :x a :P ; :r :a , :b . :a a :A .""",
        ":b a :B .",
        ("x", "Q"),
    ),
    "a neighbour cannot give way": (
        f""":P rdfs:subClassOf [ owl:unionOf ( {only(":r", ":B")} :Q ) ] . :C owl:disjointWith :D .
            :B rdfs:subClassOf [ owl:unionOf ( {only(":s", ":C")} {only(":u", ":C")} ) ] .
            :x a :P . :y :s :z ; :u :z . :z a :D .""",
        ":x :r :y .",
        ("x", "Q"),
    ),
    "a value decides a choice": (
        f""":n a owl:DatatypeProperty , owl:FunctionalProperty . :x a :P .
            :P rdfs:subClassOf [ owl:unionOf ( {some(":n", "xsd:string")} :Q ) ] .""",
        ":x :n 1 .",
        ("x", "Q"),
    ),
    "an undeclared property stops being an annotation": (
        ":A a owl:Class . :B a owl:Class . :x a :B . :A :likes :b . :r rdfs:range :B . :x :r :y .",
        ":x :r :A .",
        ("A", "B"),
    ),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("is_there", [True, False])
def test_there_and_back(migrate, sync, name, is_there):
    ontology, fact, answer = CASES[name]
    result = migrate.alone(ontology + fact * is_there)
    before = views(result.path)
    there, back = ("delete", "add") if is_there else ("add", "delete")
    assert sync(ontology="target", **{there: fact}).rebuilt is None
    view = "instances" if len(answer) == 2 else "relations"
    assert (answer in before[view], answer in result.view(view)) == (is_there, not is_there)
    assert sync(ontology="target", **{back: fact}).rebuilt is None
    assert views(result.path) == before


def test_an_existential_that_loses_its_filler_counts_again(migrate, sync):
    result = migrate.alone(f"""
        :A rdfs:subClassOf {some(":r", ":B")} . :P rdfs:subClassOf {at_most(2, ":r")} .
        :B owl:disjointWith :C . :x a :A , :P ; :r :b . :b a :B . :c a :C ; owl:differentFrom :d .""")
    for edit in ({"delete": ":x :r :b ."}, {"add": ":x :r :c ."}, {"add": ":x :r :d ."}):
        assert sync(ontology="target", **edit).rebuilt is None
    assert result.members("B") == {"b", "d"}


def test_a_nominals_class_reaches_those_who_have_no_edge_to_it(migrate, sync):
    result = migrate.alone(f"""
        :A rdfs:subClassOf {some(":r", "[ owl:onProperty :s ; owl:hasValue :o ]")} .
        {some(":r", some(":s", ":C"))} rdfs:subClassOf :D . :a a :A .""")
    assert "an axiom names" in sync(ontology="target", add=":o a :C .").rebuilt
    assert result.members("D") == {"a"}


def test_a_new_kind_of_disjunction_travels_and_is_resolved(migrate, sync):
    source = ":teaches rdfs:domain [ owl:unionOf ( :Prof :Phd ) ] . :x a :Prof ; :teaches :y ."
    target = ":Junior owl:disjointWith :Tenured . :Faculty a owl:Class . :c a :Tenured ."
    result = migrate(source, target, "Prof < Faculty; Phd < Junior")
    assert sync(add=":c :teaches :y .").rebuilt is None
    assert result.view("disjunctions") == {("c", ("Faculty", "Junior"))}
    assert result.members("Faculty") == {"c", "x"}
    assert sync(delete=":c :teaches :y .").rebuilt is None
    assert (result.view("disjunctions"), result.members("Faculty")) == (set(), {"x"})


class TestQuarantine:
    SOURCE = """:Cat owl:disjointWith :Dog . :owns rdfs:range :Cat .
                :rex a :Dog . :ann :owns :rex , :tom . :fido a :Dog , :Cat . :max a :Dog ."""
    FILES = (
        ":Cat a owl:Class . :Dog a owl:Class . :owns a owl:ObjectProperty .",
        "Cat < Cat; Dog < Dog; owns < owns",
    )

    def test_mended_data_comes_in_with_no_question_asked(self, migrate, sync, shown):
        result = migrate(self.SOURCE, *self.FILES, on_conflict="quarantine")
        shown.clear()
        summary = sync(add=":bob :owns :tom .")
        assert (summary.rebuilt, summary.individuals_quarantined) == (None, 2)
        summary = sync(delete=":ann :owns :rex .")  # the fault was in a neighbour's fact
        assert (summary.rebuilt, summary.individuals_quarantined, shown) == (None, 1, [])
        assert result.members("Dog") == {"max", "rex"}
        mended = self.SOURCE.replace(":rex , ", "") + ":bob :owns :tom ."
        sync.assert_is_like(mended, *self.FILES, on_conflict="quarantine")

    def test_a_conflict_that_now_shows_later_is_ended_by_the_first(self, migrate, sync):
        source = f""":G rdfs:subClassOf {some(":u", ":G1")} . :H rdfs:subClassOf {only(":u", ":H1")} .
            {some(":u", "[ owl:intersectionOf ( :G1 :H1 ) ]")} rdfs:subClassOf {only(":s", ":Cat")} .
            :owns rdfs:range :Dog . :Cat owl:disjointWith :Dog .
            :x a :Cat , :Dog ; :owns :y . :z a :G , :H ; :s :y ."""
        result = migrate(source + ":y a :Cat .", *self.FILES, on_conflict="quarantine")
        sync(delete=":y a :Cat .")
        assert result.members("Cat") == {"y"}

    @pytest.mark.parametrize("fact", [":a owl:sameAs :b .", ':c :n "abc"^^xsd:integer .'])
    def test_the_reasons_follow_the_edit(self, migrate, sync, fact):
        source = """:f a owl:ObjectProperty , owl:FunctionalProperty . :x :f :c , :d .
                    :n a owl:DatatypeProperty , owl:FunctionalProperty .
                    :a owl:differentFrom :b . :c owl:differentFrom :d ."""
        migrate(source + fact, on_conflict="quarantine")
        sync(delete=fact)
        sync.assert_is_like(source, on_conflict="quarantine")

    def test_a_dump_without_axioms_does_not_pass_over_their_facts(self, migrate, sync):
        migrate(":A owl:disjointWith :B . :x a :A , :B .", on_conflict="quarantine")
        with pytest.raises(InputError, match="lacks facts"):
            sync(source=":x a :A .")

    def test_a_new_conflict_is_held_back(self, migrate, sync):
        migrate(self.SOURCE, *self.FILES, on_conflict="quarantine")
        assert sync(add=":ann :owns :max .").individuals_quarantined == 3
        sync.assert_is_like(
            self.SOURCE + ":ann :owns :max .", *self.FILES, on_conflict="quarantine"
        )


def test_hermit_is_asked_only_what_the_store_has_not_seen(migrate, sync, shown):
    result = migrate.alone(BY_CASES)
    shown.clear()
    for option in ("add", "delete", "add"):
        sync(ontology="target", **{option: ":a a :Person ; :near :b ."})
    assert (result.members("Fine"), shown) == ({"b", "q"}, [])
    sync(ontology="target", add=":a :near :c .")
    assert shown
    shown.clear()
    for option in ("delete", "add"):
        sync(ontology="target", **{option: ":a :near :c ."})
    assert (result.members("Fine"), shown) == ({"b", "c", "q"}, [])


def test_a_new_profile_with_no_choice_in_it_needs_no_java(migrate, sync, shown):
    ontology, fact, answer = CASES["only the profile entails it"]
    result = migrate.alone(ontology)
    shown.clear()
    sync(ontology="target", add=fact)
    assert (answer in result.view("instances"), shown) == (True, [])


def test_an_edit_at_a_hub_does_not_fetch_its_neighbours(migrate, sync, monkeypatch):
    tbox = f""":in rdfs:range :Group ; owl:inverseOf :has .
               :Member owl:equivalentClass {some(":in", ":Group")} ."""
    data = "".join(f":m{n} :in :hub ." for n in range(3000))
    result = migrate(tbox + data, tbox, map_shared_names=True)
    fetched, load = [], Table.load
    monkeypatch.setattr(workspace, "SMALL_TABLE", 100)
    monkeypatch.setattr(
        Table, "load", lambda t, rows: load(t, (fetched.append(r) or r for r in rows))
    )
    summary = sync(delete=":m0 :in :hub .", add=":new :in :hub .")
    assert (summary.facts_added, summary.facts_removed, len(result.members("Member"))) == (
        3,
        3,
        3000,
    )
    assert 0 < len(fetched) < 300


def test_a_deletion_in_a_clique_gives_way_to_a_rebuild(migrate, sync):
    tbox = ":r a owl:SymmetricProperty , owl:TransitiveProperty ."
    result = migrate.alone(tbox + "".join(f":n{a} :r :n{b} ." for a, b in pairwise(range(150))))
    summary = sync(ontology="target", delete=":n49 :r :n50 .")
    assert "recomputing is cheaper" in summary.rebuilt
    assert summary.facts_removed == 2 * 50 * 100
    assert result.rows("SELECT count(*) FROM relations") == [(50**2 + 100**2,)]


def test_undecided_answers_are_tried_again(migrate, sync, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr("fwdchain.pipeline.islands.LARGEST_ISLAND", 1)
        assert not migrate.alone(BY_CASES).summary.exact
        assert not sync(ontology="target", add=":p :near :q .").exact
    summary = sync(ontology="target", add=":p :near :s .")
    assert (summary.exact, "undecided" in summary.rebuilt) == (True, True)
    sync.assert_is_like("", BY_CASES + ":p :near :s .")


def test_a_store_of_other_rules_is_rebuilt(migrate, sync, monkeypatch):
    migrate.alone(":a a :A .")
    monkeypatch.setattr(following, "edition", lambda: "the next")
    assert "another version" in sync(ontology="target", add=":b a :A .").rebuilt
