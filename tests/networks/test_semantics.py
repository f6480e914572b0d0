"""What sets each semantics apart, on small networks."""

from pathlib import Path

import pytest

import fwdchain
from fwdchain import InputError
from fwdchain.networks.judge import Judge
from fwdchain_compilers.networks import integrated
from fwdchain_compilers.reasoning.reasoner import OutOfBudgetError
from tests.support.inquiring import names
from tests.support.running import PREFIXES

EXAMPLES = Path(__file__).parents[2] / "examples"
BROKEN = ":A a owl:Class . :C a owl:Class . :x a owl:Nothing ."


def statements(steps):
    return {step.statement for step in steps}


def test_a_root_cause_has_its_rows_its_axioms_and_its_heirs(inquire):
    first = ":A rdfs:subClassOf :B . :Sub rdfs:subClassOf :A . :Void rdfs:subClassOf owl:Nothing ."
    second = ":C owl:disjointWith :D . :C rdfs:label 'a cat' . :E a owl:Class ."
    found = inquire({"a": first, "b": second}, ("a", "b", "A < C; B < D; Sub < E")).check("dl")
    assert names(found.unsatisfiable) == {"A", "Sub", "Void"}
    assert names(found.already_unsatisfiable) == {"Void"}
    new, own = found.causes
    assert (names([new.root]), names(new.derived)) == ({"A"}, {"Sub"})
    assert statements(new.rows) == {"a:A < b:'a cat'", "a:B < b:D"}
    assert statements(new.axioms) == {"A SubClassOf B", "'a cat' DisjointWith D"}
    assert [step.origin.endswith(("line 2", "line 3")) for step in new.rows] == [True, True]
    assert (own.rows, statements(own.axioms)) == ((), {"Void SubClassOf Nothing"})


def test_one_iri_is_one_thing_only_in_the_merge(inquire):
    inquire({"a": ":x a :A .", "b": ":A rdfs:subClassOf owl:Nothing ."})
    assert [inquire.check(each).consistent for each in ("dl", "iddl", "ddl")] == [False, True, True]


def test_a_row_may_give_an_individual_a_new_name(inquire):
    inquire({"a": ":x owl:differentFrom :y .", "b": ":B a owl:Class ."}, ("a", "b", "x = n; y = n"))
    assert [inquire.check(each, strict=True).consistent for each in ("dl", "iddl")] == [False, True]


def test_the_row_that_takes_the_merge_out_of_owl_dl_is_named(inquire):
    first = ":p a owl:TransitiveProperty . :o a owl:ObjectProperty ."
    second = ":q a owl:ObjectProperty , owl:FunctionalProperty ."
    found = inquire({"a": first, "b": second}, ("a", "b", "o = q; p = q")).check("dl")
    ((row, reason, location),) = [(e.item, e.reason, e.location) for e in found.skipped]
    assert "/p = " in row and "out of OWL 2 DL, at Functional: q" in reason
    assert location.endswith("line 3")
    with pytest.raises(InputError):
        inquire.check("dl", strict=True)


def test_a_large_abox_is_explained_by_a_few_of_its_facts(inquire):
    path = "".join(f":n{k} :p :n{k + 1} ." for k in range(300))
    first = path + ":n200 a :A . :A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :B ] ."
    inquire({"a": first, "b": ":C rdfs:subClassOf owl:Nothing ."}, ("a", "b", "B < C"))
    (cause,) = inquire.check("iddl").causes
    assert statements(cause.axioms) == {
        *("n200 Type A", "n200 p n201", "A SubClassOf p only B", "C SubClassOf Nothing")
    }


@pytest.mark.parametrize("semantics", ["iddl", "dl", "ddl", "econn"])
def test_what_outruns_the_budget_is_undecided(inquire, semantics):
    first = ":A rdfs:subClassOf [ owl:unionOf ( :B :C ) ] . :B owl:disjointWith :C ."
    inquire({"a": first, "b": ":D rdfs:subClassOf owl:Nothing ."}, ("a", "b", "B = D"))
    found = inquire.check(semantics, timeout=1e-9)
    assert "A" in names(found.undecided) and "D" in names(found.unsatisfiable)
    assert inquire.ask(semantics, "A SubClassOf B", timeout=1e-9) == [None]
    assert not inquire.repair(semantics, timeout=1e-9).exact


def test_a_cause_that_outruns_the_budget_is_a_warning(inquire, monkeypatch):
    def give_up(*_):
        raise OutOfBudgetError("no time")

    monkeypatch.setattr(Judge, "why", give_up)
    inquire({"a": ":x a :A .", "b": ":D rdfs:subClassOf owl:Nothing ."}, ("a", "b", "A < D"))
    found = inquire.check("dl")
    assert (found.consistent, found.causes) == (False, ()) and "no time" in found.warnings[0]


class TestIddl:
    def test_emptiness_goes_round_through_each_ontology(self, inquire):
        given = {
            f"o{n}": f":A{n} rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :B{n} ] ."
            for n in range(4)
        }
        given["o3"] += ":B3 rdfs:subClassOf owl:Nothing ."
        bridges = ((f"o{n}", f"o{n + 1}", f"B{n} < A{n + 1}") for n in range(3))
        assert len(inquire(given, *bridges).check("iddl").unsatisfiable) == 8

    def test_classes_that_cannot_all_have_the_one_nominal(self, inquire):
        second = ":C rdfs:subClassOf [ owl:oneOf ( :o ) ] . :D rdfs:subClassOf [ owl:oneOf ( :o ) ] ; owl:disjointWith :C ."
        first = ":Both rdfs:subClassOf :A , :B ."
        found = inquire({"a": first, "b": second}, ("a", "b", "A < C; B < D")).check("iddl")
        assert (found.consistent, names(found.unsatisfiable)) == (True, {"Both"})

    @pytest.mark.parametrize(("most", "expected"), [(3, False), (0, None)])
    def test_an_edge_keeps_both_its_ends(self, inquire, monkeypatch, most, expected):
        """The second has an edge from a marked point and one to a marked point, and none between."""
        monkeypatch.setattr(integrated, "MOST_MARKS", most)
        first = ":x :p :y . :x a :A . :y a :A . :p a owl:ObjectProperty ."
        second = ":q a owl:ObjectProperty . owl:Thing rdfs:subClassOf [ owl:unionOf ( :N [ owl:onProperty :q ; owl:allValuesFrom :N ] ) ] ."
        inquire({"a": first, "b": second}, ("a", "b", "p < q; A % N"))
        assert inquire.check("iddl").consistent is expected

    def test_a_data_property_passes_emptiness(self, inquire):
        second = ":q a owl:DatatypeProperty ; rdfs:domain owl:Nothing ."
        assert (
            not inquire({"a": ":x :p 1 .", "b": second}, ("a", "b", "p < q"))
            .check("iddl")
            .consistent
        )


class TestDdl:
    def test_a_hole_empties_only_what_onto_rules_reach(self, inquire):
        target = ":B a owl:Class . :D a owl:Class . :y a :D ."
        found = inquire({"a": BROKEN, "t": target}, ("a", "t", "A > B; C < D")).check("ddl")
        assert (found.consistent, found.holes) == (True, ("a",))
        assert names(found.unsatisfiable) == {"A", "C", "B"}
        assert inquire.ask("ddl", "B SubClassOf Nothing", "D SubClassOf Nothing") == [True, False]

    def test_an_individual_of_a_hole_spoils_its_target(self, inquire):
        found = inquire({"a": BROKEN, "t": ":y a :D ."}, ("a", "t", "x = y")).check("ddl")
        assert (found.consistent, found.holes) == (False, ("a", "t"))

    def test_nothing_flows_back(self, inquire):
        inquire(
            {"a": ":x a :A .", "t": ":B rdfs:subClassOf owl:Nothing . :y a :C ."},
            ("a", "t", "A = B; x = y"),
        )
        assert inquire.check("ddl").holes == ("t",)
        assert inquire.ask("ddl", "A SubClassOf Nothing", "C SubClassOf Nothing") == [False, True]

    def test_two_sources_that_cannot_both_be_there(self, inquire):
        given = {
            "s": ":x a [ owl:unionOf ( :P :Q ) ] .",
            "a": ":A a owl:Class . :NoP rdfs:subClassOf owl:Nothing . :xa a owl:Thing .",
            "b": ":B a owl:Class . :NoQ rdfs:subClassOf owl:Nothing . :xb a owl:Thing .",
            "t": ":Both rdfs:subClassOf :TA , :TB .",
        }
        bridges = ("s", "a", "P < NoP; x = xa"), ("s", "b", "Q < NoQ; x = xb")
        found = inquire(given, *bridges, ("a", "t", "A > TA"), ("b", "t", "B > TB")).check("ddl")
        assert names(found.unsatisfiable) == {"Both", "NoP", "NoQ"}
        assert len(found.causes[0].rows) == 6

    def test_individuals_that_no_row_lists(self, inquire):
        inquire(
            {"a": ":x a :A . :y a :A .", "t": ":T a owl:Class . :y a :U ."}, ("a", "t", "A < T")
        )
        questions = "?x Type T", "x Type T", "y Type T"
        assert inquire.ask("ddl", *questions) == [{"x", "y"}, True, True]
        assert inquire.ask("ddl", *questions[::2], individuals="listed") == [set(), False]

    def test_an_instance_check_sees_the_neighbours_that_a_migration_brings(self, inquire):
        first = ":x :k :y ; rdfs:label 'the ex' . :k a owl:ObjectProperty ."
        inquire(
            {"a": first, "t": ":j a owl:ObjectProperty ; rdfs:domain :K ."}, ("a", "t", "k < j")
        )
        assert inquire.ask("ddl", "x Type K", "'the ex' Type K") == [True, True]

    def test_those_whom_no_row_lists_spoil_nothing_but_get_a_warning(self, inquire):
        given = {"a": ":x a :A , :B . :y a :A .", "t": ":C owl:disjointWith :D ."}
        found = inquire(given, ("a", "t", "A < C; B < D")).check("ddl")
        assert found.consistent and "t has no model" in found.warnings[0]
        assert "t has no model" in inquire.repair("ddl").warnings[0]
        assert inquire.ask("ddl", "y Type C", "y Type D") == [True, False]
        assert inquire.check("ddl", individuals="all").consistent is False
        assert len(inquire.repair("ddl", individuals="all").dropped) == 1

    def test_a_file_that_fits_several_pairs_is_refused(self, inquire):
        inquire(dict.fromkeys("abc", ":P a owl:Class ."), ("a", "b", "P = P"))
        inquire.files(inquire.folder / "?.ttl", inquire.folder / "m0.csv")
        with pytest.raises(InputError, match="as well as between"):
            inquire.check("ddl")

    def test_a_mapping_runs_from_the_earlier_ontology_however_it_is_written(self, inquire):
        inquire(
            {"a": ":A rdfs:subClassOf :B .", "t": ":C a owl:Class . :D a owl:Class ."},
            ("a", "t", "C = A; D > B"),
        )
        files = [inquire.folder / name for name in ("a.ttl", "t.ttl")]
        for order, expected in ((files, True), (files[::-1], False)):
            inquire.files(order, inquire.folder / "m0.csv")
            assert inquire.ask("ddl", "C SubClassOf D") == [expected]

    def test_the_penguin_is_unsatisfiable_only_in_the_merge(self, inquire):
        inquire.files(
            [EXAMPLES / "penguin" / f for f in ("birds.ttl", "penguins.ttl")],
            EXAMPLES / "penguin" / "mapping.csv",
        )
        answers = [inquire.ask(each, "Penguin SubClassOf Nothing") for each in ("dl", "ddl")]
        inquire.files(inquire.given[0][::-1], inquire.given[1])
        answers.append(inquire.ask("econn", "Penguin SubClassOf Nothing"))
        assert answers == [[True], [False], [False]]


def tourism(*order):
    return [EXAMPLES / "tourism" / f"{name}.ttl" for name in order]


TOURISM = tourism("people", "destinations", "activities", "accommodations")
HOME = ":home a owl:Ontology . :L a owl:LinkProperty ; owl:foreignOntology :away . :A a owl:Class ."
AWAY = ":away a owl:Ontology . :B a owl:Class . :b a :B . :r a owl:ObjectProperty ."
FOREIGN = ":B a owl:ForeignClass ; owl:foreignOntology :away ."


class TestEConnections:
    def test_tourism(self, inquire):
        expected = {
            "stThomas Type SurfingDestination and SportsDestination": True,
            "?x Type BudgetDestination": {"http://tourism.example/destinations#stThomas"},
            "surfing Type WaterSport": True,
            "FanaticCinemaLover SubClassOf likes only Activity": True,
            "FanaticCinemaLover DisjointWith likes some SportsActivity": True,
            "CinemaLover SubClassOf FanaticCinemaLover": False,
        }
        assert inquire.files(TOURISM).ask("econn", *expected) == list(expected.values())
        found = inquire.check("econn", strict=True)
        assert (found.consistent, found.unsatisfiable) == (True, ())

    def test_a_question_may_name_its_ontology(self, inquire):
        inquire({"home": HOME + ":x :L :b .", "away": AWAY})
        assert inquire.ask("econn", "?x Type Thing", "?x Type away:Thing") == [{"x"}, {"b"}]

    def test_a_migration_lists_a_component_that_it_lacks(self, migrate):
        result = migrate.files(TOURISM[2], TOURISM[3])
        assert [each.item[-12:] for each in result.summary.skipped] == ["destinations"]

    def test_only_the_connection_induced_by_the_first_counts(self, inquire):
        inquire({"away": AWAY, "home": HOME + ":x a owl:Nothing ."})
        found = inquire.check("econn")
        assert found.consistent and "No link leads from away to home" in found.warnings[0]
        assert (
            not inquire({"home": HOME, "away": AWAY + ":y a owl:Nothing ."})
            .check("econn")
            .consistent
        )

    @pytest.mark.parametrize(
        ("text", "problem"),
        [
            (":L a owl:TransitiveProperty .", "cannot be transitive"),
            (":L a owl:SymmetricProperty .", "cannot be symmetric"),
            (FOREIGN + ":A rdfs:subClassOf :B .", "B belongs to away"),
            (":A rdfs:subClassOf :B .", "B belongs to away"),
            (FOREIGN + ":x a :B .", "B belongs to away"),
            (
                ":A rdfs:subClassOf [ owl:onProperty :L ; owl:someValuesFrom :A ] .",
                "A belongs to home",
            ),
            (":p a owl:ObjectProperty ; rdfs:subPropertyOf :r .", "r belongs to away"),
            (":x :r :y .", "r belongs to away"),
            (":p a owl:ObjectProperty . :L rdfs:subPropertyOf :p .", "between the same ontologies"),
            (":M a owl:LinkProperty .", "needs one owl:foreignOntology"),
            (":M a owl:LinkProperty ; owl:foreignOntology :elsewhere .", "Give its file"),
        ],
    )
    def test_what_cannot_be_said_is_refused(self, inquire, text, problem):
        with pytest.raises(InputError, match=problem):
            inquire({"home": HOME + text, "away": AWAY}).check("econn")

    @pytest.mark.parametrize(
        ("text", "problem"),
        [(FOREIGN + ":B a owl:Class .", "both local and foreign"), (":b a :A .", "local in both")],
    )
    def test_a_name_with_two_homes_is_inconsistent(self, inquire, text, problem):
        found = inquire({"home": HOME + text, "away": AWAY}).check("econn")
        assert found.consistent is False
        assert problem in found.causes[0].axioms[0].statement

    def test_as_the_source_of_a_migration_each_keeps_its_domain(self, migrate, inquire):
        home = HOME + "owl:Thing rdfs:subClassOf :A . :x :L :b . :alone a owl:NamedIndividual ."
        inquire({"home": home, "away": AWAY, "t": ":T a owl:Class ."}, ("home", "t", "A < T"))
        files = [inquire.folder / name for name in ("home.ttl", "away.ttl", "t.ttl", "m0.csv")]
        assert migrate.files(files[:2], *files[2:], strict=True).members("T") == {"x", "alone"}
        files[0].write_text(PREFIXES + HOME + FOREIGN + ":A rdfs:subClassOf :B .")
        with pytest.raises(InputError, match=r"B belongs to .*away"):
            migrate.files(files[:2], *files[2:])

    def test_they_are_written_back_out(self, migrate, inquire, tmp_path):
        migrate.files(TOURISM, TOURISM[1], map_shared_names=True)
        written = [tmp_path / f"{path.stem}.rdf" for path in TOURISM]
        with fwdchain.open(migrate.store) as store:
            for path, copy in zip(TOURISM, written, strict=True):
                store.export(copy, file=path.name)
            store.export(written[1], facts="stated")
            with pytest.raises(InputError):
                store.export(written[0], file="other.ttl")
        assert "LinkProperty" in written[1].read_text()
        assert inquire.files(written[:1] + TOURISM[1:2] + written[2:]).ask(
            "econn", "surfing Type WaterSport"
        ) == [True]
