"""Answers that rules alone miss, and what HermiT is shown to find them."""

from fwdchain.pipeline import islands


def some(property, filler):
    return f"[ owl:onProperty {property} ; owl:someValuesFrom {filler} ]"


def ages(facet):
    return f"[ owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:{facet} 18 ] ) ]"


BY_CASES = f"""
    :Course rdfs:subClassOf [ owl:unionOf ( :Basic :Advanced ) ] .
    {some(":teaches", ":Basic")} rdfs:subClassOf :Teacher .
    {some(":teaches", ":Advanced")} rdfs:subClassOf :Teacher .
"""


def test_hermit_sees_profiles_not_individuals(migrate, shown):
    ontology = f"""
        :Person rdfs:subClassOf [ owl:unionOf ( :Adult :Minor ) ] , {some(":country", ":Country")} .
        :Adult rdfs:subClassOf :Aged . :Minor rdfs:subClassOf :Aged .
        :country a owl:FunctionalProperty ."""
    ontology += "".join(
        f":p{n} a :Person ; :country :c{n % 7} ; :knows :p{n // 2} ." for n in range(3000)
    )
    result = migrate.alone(ontology)
    assert (len(result.members("Aged")), len(result.members("Country"))) == (3000, 7)
    assert result.summary.exact
    assert max(shown) == 1
    assert len(shown) < 40


def test_islands_of_one_shape_are_one_question(migrate, shown):
    data = "".join(f":t{n} :teaches :c{n} . :c{n} a :Course ." for n in range(1000))
    result = migrate.alone(BY_CASES + data)
    assert len(result.members("Teacher")) == 1000
    assert max(shown) == 2
    assert len(shown) < 40


def test_a_second_run_asks_nothing_that_the_first_did(migrate, shown):
    migrate.alone(BY_CASES + ":t :teaches :c . :c a :Course .")
    shown.clear()
    result = migrate.alone(BY_CASES + ":u :teaches :d . :d a :Course .")
    assert result.members("Teacher") == {"u"}
    assert shown == []
    assert (
        migrate.alone(":u :teaches :d . :d a :Course . :Teacher a owl:Class .").members("Teacher")
        == set()
    )


def test_what_outgrows_the_budget_is_listed_on_both_sides_of_the_bridge(migrate, monkeypatch):
    monkeypatch.setattr(islands, "LARGEST_ISLAND", 1)
    source = BY_CASES + ":t :teaches :c . :c a :Course . :other a :Teacher ."
    target = f"{some(':pays', ':Teacher')} rdfs:subClassOf :School . :s :pays :t . :far a :School ."
    result = migrate(source, target, "Teacher < Teacher")
    pairs = {row[:2] for row in result.view("undecided")}
    assert {("t", "Teacher"), ("s", "School")} <= pairs
    assert not {individual for individual, _ in pairs} & {"other", "far"}
    assert result.view("instances") == {("other", "Teacher"), ("far", "School")}
    assert not result.summary.exact


def test_a_class_that_only_a_merge_could_give_is_listed_as_undecided(migrate, monkeypatch):
    ontology = """:x a [ owl:onProperty :r ; owl:maxCardinality 2 ] ; :r :a , :b , :c .
                  :c owl:differentFrom :a , :b . :a a :Stated ."""
    assert migrate.alone(ontology).members("Stated") == {"a", "b"}
    monkeypatch.setattr(islands, "LARGEST_ISLAND", 1)
    assert ("b", "Stated") in {row[:2] for row in migrate.alone(ontology).view("undecided")}


def test_without_time_the_rules_answer_and_the_rest_is_undecided(migrate):
    source = BY_CASES + ":t :teaches :c . :c a :Course . :u :teaches :d . :d a :Basic ."
    result = migrate(source, ":Teacher a owl:Class .", "Teacher = Teacher", timeout=1e-9)
    assert result.view("instances") == {("u", "Teacher")}
    assert ("t", "Teacher") in {row[:2] for row in result.view("undecided")}


def test_a_value_meets_an_existential_on_a_functional_data_property(migrate):
    result = migrate.alone(f"""
        :age a owl:FunctionalProperty , owl:DatatypeProperty .
        :Member rdfs:subClassOf [ owl:unionOf ( :Voter :Child ) ] .
        :Voter rdfs:subClassOf {some(":age", ages("minInclusive"))} .
        :Child rdfs:subClassOf {some(":age", ages("maxExclusive"))} .
        :a a :Member ; :age 18 , "018"^^xsd:byte . :b a :Member ; :age 17 . :c a :Member .
        :d a :Member ; :age 90 .""")
    assert (result.members("Voter"), result.members("Child")) == ({"a", "d"}, {"b"})


def test_a_key_applies_by_cases(migrate):
    result = migrate.alone("""
        :A owl:hasKey ( :id ) . :B owl:hasKey ( :id ) .
        :a a :A , :B , :Rich ; :id 1 . :b a [ owl:unionOf ( :A :B ) ] ; :id "01"^^xsd:int .
        :c a :A ; :id 2 . [] a :A ; :id 1 .""")
    assert result.members("Rich") == {"a", "b"}


def test_a_chain_through_an_anonymous_individual_is_carried(migrate):
    source = f"""
        :t owl:propertyChainAxiom ( :r :s [ owl:inverseOf :s ] :r ) .
        :a :r :b . :b :r :c ; a {some(":s", "owl:Thing")} . :c :r :d ."""
    result = migrate(source, ":t a owl:ObjectProperty .", "t < t")
    assert result.view("relations") == {("a", "t", "c")}


def test_an_edge_that_follows_by_cases_is_carried(migrate):
    source = ":x a [ owl:oneOf ( :b :c ) ] . :b :r :d . :c :r :d , :e ."
    result = migrate(source, ":r a owl:ObjectProperty .", "r < r")
    assert {end for start, _, end in result.view("relations") if start == "x"} == {"d"}


def test_a_value_that_follows_by_cases(migrate):
    result = migrate.alone("""
        :A rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue 1 ] . :p rdfs:subPropertyOf :top .
        :B rdfs:subClassOf [ owl:onProperty :q ; owl:hasValue 1 ] . :q rdfs:subPropertyOf :top .
        :a a [ owl:unionOf ( :A :B ) ] .""")
    assert result.view("attributes") == {("a", "top", "1", "integer", None)}


def test_a_reflexive_transitive_property(migrate):
    result = migrate.alone(
        ":r a owl:ReflexiveProperty , owl:TransitiveProperty . :a :r :b .", strict=True
    )
    assert result.view("relations") == {("a", "r", "a"), ("a", "r", "b"), ("b", "r", "b")}
