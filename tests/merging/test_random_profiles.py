"""`merge` on random profiles, against Definition 1 over every type."""

import re
import shutil
import subprocess
from contextlib import suppress

import pytest

import fwdchain
from tests.support import oracle
from tests.support.profiles import Types, manchester, numbers_in, random_profile, read_back, write
from tests.support.running import NAMESPACE


def text(axiom):
    return f"{manchester(axiom[0])} SubClassOf {manchester(axiom[1])}"


def types_for(profile, *more):
    """The signature has every number that occurs, for every role."""
    numbers = numbers_in([*profile.sources, profile.must_entail, profile.memberships, *more])
    return Types(profile.classes, profile.roles, numbers)


def atom(concept):
    if count := re.fullmatch(rf"(inverse )?<{NAMESPACE}(\w)> (?:some .*|min (\d))", concept):
        return "min", int(count[3] or 1), count[2], bool(count[1])
    return concept.removeprefix(NAMESPACE)


@pytest.mark.seeds(25)
def test_answers_witnesses_and_the_ontology(seed, tmp_path):
    profile, questions = random_profile(seed)
    types = types_for(profile, questions)
    arguments = write(profile, tmp_path) | {"ask": map(text, questions), "strict": True}
    if (merged := types.merge(profile)) is None:
        with pytest.raises(fwdchain.InconsistentError):
            fwdchain.merge(**arguments)
        return
    found = fwdchain.merge(**arguments, output=tmp_path / "merged.rdf")

    for question, answer in zip(questions, found.answers, strict=True):
        violating = {t for t in merged if not types.satisfies(t, question)}
        assert answer.entailed is (not violating), answer.axiom
        if violating:  # a witness leaves out the numbers that its role is never used with
            shown = [atom(each) for each in answer.witness]
            assert any(
                all(types.has(t, each) for each in shown)
                and all(types.has(t, c) == (c in shown) for c in profile.classes)
                for t in violating
            )

    ontology = oracle.load((tmp_path / "merged.rdf").read_text())
    written = types.models(list(read_back(ontology)))
    assert merged <= written
    stated = [each for source in (*profile.sources, profile.must_entail) for each in source]
    survivors = [each for each in stated if all(types.satisfies(t, each) for t in merged)]
    assert written <= types.models(survivors)
    assert bool(found.given_up) == (survivors != stated)
    assert found.equivalent or len(types.bit) > 8
    if found.equivalent:
        assert all(
            all(types.satisfies(t, each) for t in written) is answer.entailed
            for each, answer in zip(questions, found.answers, strict=True)
        )
        assert profile.roles or written == merged
    with suppress(oracle.java("org.semanticweb.owlapi.reasoner.TimeOutException")):
        empty = oracle.reasoner(ontology).getUnsatisfiableClasses().getEntitiesMinusBottom()
        assert len(empty) == 0 or "--must-entail" in found.incoherent


@pytest.mark.seeds(3)
def test_a_question_with_a_new_number_does_not_change_the_other_answers(seed, tmp_path):
    profile, questions = random_profile(seed + 1000)
    profile.memberships = []
    if types_for(profile).merge(profile) is None:
        profile.edges = []
    found = fwdchain.merge(**write(profile, tmp_path), ask=map(text, questions))
    for question, answer in zip(questions[-10:], found.answers[-10:], strict=True):
        types = types_for(profile, question)
        assert answer.entailed is all(types.satisfies(t, question) for t in types.merge(profile))


@pytest.mark.skipif(not shutil.which("depqbf"), reason="depqbf is not installed")
@pytest.mark.seeds(6)
def test_the_qbf_against_depqbf(seed, tmp_path):
    profile, questions = random_profile(seed)
    types = types_for(profile, questions)
    if (merged := types.merge(profile)) is None:
        profile.memberships = profile.edges = []
        merged = types.merge(profile)
    one_of_each = {all(types.satisfies(t, each) for t in merged): each for each in questions[::-1]}
    for expected, question in one_of_each.items():
        fwdchain.merge(**write(profile, tmp_path), ask=text(question), qdimacs=tmp_path / "q")
        done = subprocess.run(["depqbf", tmp_path / "q"], capture_output=True, timeout=120)
        assert done.returncode == (10 if expected else 20)
