"""Public networks and reference answers, where a `shared` folder lies beside the checkout."""

import json

import pytest

from tests.test_reference_answers import CONFERENCE, SHARED, pytestmark, table  # noqa: F401

ANATOMY = SHARED / "data" / "anatomy"
ANATOMIES = [ANATOMY / "mouse.owl", ANATOMY / "human.owl"]
MATCHERS = sorted(CONFERENCE.glob("matchers/*"))


def by_name(path):
    return path.name


def matched(path):
    ontologies = {each.stem.lower(): each for each in CONFERENCE.glob("ontologies/*")}
    return [ontologies[name] for name in path.stem.split("-")[1:]]


@pytest.mark.parametrize("case", sorted(SHARED.glob("cases/iddl/*")), ids=by_name)
def test_iddl_case(inquire, case):
    inquire.files(case / "o*.owl", case / "a*.rdf")
    is_consistent = case.name[:3] in ("e01", "e06", "e08", "e10", "e13")
    assert inquire.check("iddl", strict=True).consistent is is_consistent
    assert inquire.check("dl", strict=True).consistent is False


@pytest.mark.parametrize("case", sorted(SHARED.glob("cases/beyond-the-operators/*")), ids=by_name)
def test_full_ddl(inquire, case):
    inquire.files([case / "source.ttl", case / "target.ttl"], case / "mapping.sssom.tsv")
    questions = [f"<{x}> Type <{name}>" for x, name in table(case / "instances.csv")]
    assert inquire.ask("ddl", *questions) == [True] * len(questions)


@pytest.mark.seeds(2)
def test_conference(inquire, seed):
    """Seeds 0 to 30 are all the files."""
    path = MATCHERS[seed * 7 % len(MATCHERS)]
    expected = json.loads((CONFERENCE / "expected" / "unsatisfiable.json").read_text())
    inquire.files(matched(path), path)
    for semantics, classes in expected.get(path.name, {}).items():
        assert list(inquire.check(semantics).unsatisfiable) == sorted(classes)
    (repaired,) = inquire.repair("dl").files
    found = inquire.files(matched(path), repaired).check("dl")
    assert (found.consistent, found.unsatisfiable) == (True, ())


@pytest.mark.parametrize("name", ["reference.rdf", "CSA.rdf", "Lily.rdf"])
def test_anatomy(inquire, name):
    expected = json.loads((ANATOMY / "unsatisfiable.json").read_text())[name]["dl"]
    assert list(inquire.files(ANATOMIES, ANATOMY / name).check("dl").unsatisfiable) == sorted(
        expected
    )
