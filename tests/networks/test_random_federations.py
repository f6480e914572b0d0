"""Random networks under each semantics, against the textbook folds."""

import random

import pytest

from fwdchain import InconsistentError
from fwdchain.networks import judge
from tests.support.federations import both, complement, federation, image, manchester, of
from tests.support.inquiring import names
from tests.support.networks import CLASSES, INDIVIDUALS, Generator
from tests.support.oracle import is_consistent

EACH = pytest.mark.parametrize("semantics", ["iddl", "dl", "ddl", "econn"])


@EACH
@pytest.mark.seeds(5)
def test_check(inquire, semantics, seed, monkeypatch):
    if seed % 5 == 4:  # so that the facts go through the rules
        monkeypatch.setattr(judge, "MOST_SHOWN_WHOLE", 0)
    given = federation(seed, semantics)
    expected = given.unsatisfiable()
    found = inquire(*given.given()).check(semantics, strict=True)
    assert names(found.unsatisfiable) == expected
    assert not found.undecided
    if semantics == "ddl":
        assert found.holes == tuple(f"o{n}" for n in given.numbers if not given.allows(n))
    else:
        assert found.consistent == given.allows(0)
    if found.consistent and not found.holes:
        explained = {name for cause in found.causes for name in (cause.root, *cause.derived)}
        assert explained == set(found.unsatisfiable)
    for cause in found.causes[:1] if semantics in ("iddl", "dl") else ():
        named = [" ".join(row) for row in given.rows]
        shown = {" ".join(w.rpartition(":")[2] for w in s.statement.split()) for s in cause.rows}
        alone = given.without(
            [row for row, text in zip(given.rows, named, strict=True) if text not in shown]
        )
        (root,) = names([cause.root])
        assert not alone.satisfiable(int(cause.ontology[1]), root.replace("Thing", "owl:Thing"))


@EACH
@pytest.mark.seeds(4)
def test_ask(inquire, semantics, seed):
    given, rng = federation(seed, semantics), random.Random(seed)
    generator, n = Generator(rng, beyond_shiq=False), rng.choice(given.induced)
    expected = {}
    for depth in (0, 0, 1):
        first, second = (of(n, generator.expression(depth)) for _ in range(2))
        individual = of(n, generator.individual())
        question = f"{manchester(first)} SubClassOf {manchester(second)}"
        expected[question] = not given.satisfiable(n, both(first, complement(second)))
        expected[f"{individual} Type {manchester(second)}"] = given.entails(n, individual, second)
    asked = given.numbers if semantics == "dl" else [n]
    members = {x for m in asked for x in of(m, INDIVIDUALS) if given.entails(n, x, first)}
    network = inquire(*given.given())
    *answers, listed = network.ask(
        semantics,
        *expected,
        f"?x Type o{n}:{of(n, 'A')} and {manchester(first)} or {manchester(first)}",
    )
    assert dict(zip(expected, answers, strict=True)) == expected
    assert listed == members or (semantics == "econn" and not given.allows(n))


@pytest.mark.seeds(3)
def test_iddl_questions_between_two_ontologies(inquire, seed):
    given, rng = federation(seed, "iddl"), random.Random(seed)
    given = given.without([row for row in given.rows if row[0][0] in "rs"])
    (fold,), expected = given.iddl(0), {}
    inhabited = ("ClassAssertion", "Top0", "x")
    for first in of(0, [*rng.sample(CLASSES, 3), rng.choice(INDIVIDUALS)]):
        second = of(1, rng.choice(CLASSES))
        for verb, denial in (
            ("SubClassOf", complement(image(second))),
            ("DisjointWith", image(second)),
        ):
            if first[0] in CLASSES or verb == "SubClassOf":
                counter_example = ("ClassAssertion", both(image(first), denial), "y")
                question = f"{first} {verb if first[0] in CLASSES else 'Type'} {second}"
                expected[question] = not is_consistent([*fold, inhabited, counter_example])
    assert inquire(*given.given()).ask("iddl", *expected) == list(expected.values())


@pytest.mark.parametrize("semantics", ["iddl", "dl", "ddl"])
@pytest.mark.seeds(3)
def test_repair_keeps_each_row_in_turn_unless_it_does_harm(inquire, semantics, seed):
    given = federation(seed, semantics)
    bare, network = given.without(given.rows), inquire(*given.given())
    if not all(map(bare.allows, bare.numbers)):
        if semantics != "ddl":
            with pytest.raises(InconsistentError):
                network.repair(semantics)
        return
    repair = network.repair(semantics)
    dropped = [given.rows[round((1 - each.confidence) * 100)] for each in repair.dropped]
    baseline = bare.unsatisfiable()
    assert repair.exact
    assert given.without(dropped).unsatisfiable() == baseline
    for row in dropped:
        later = given.rows[given.rows.index(row) + 1 :]
        tried = given.without([each for each in (*dropped, *later) if each != row])
        assert tried.unsatisfiable() != baseline or not all(map(tried.allows, tried.numbers))
