"""The definitions of the operators, applied to every subset of the rules.

It shares nothing with fwdchain but HermiT, which here gets whole ontologies through the OWL API
and answers nothing but whether they are consistent.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations, product

import jpype
import pytest

from fwdchain.hermit.runtime import hermit_jar, jvm_library
from tests.support.networks import CLASSES, INDIVIDUALS, ROLES
from tests.support.running import NAMESPACE
from tests.support.syntaxes import functional

_ASSERTIONS = ("Assertion", "Individual", "Individuals")


@dataclass
class Answers:
    inconsistent: str | None = None
    instances: set | None = None
    relations: set | None = None
    disjunctions: set | None = None
    bridge_axioms: set | None = None


@cache
def java(name):
    if not jpype.isJVMStarted():
        jpype.startJVM(
            str(jvm_library(None)), "-XX:+UseSerialGC", "-Xrs", classpath=[str(hermit_jar())]
        )
    return jpype.JClass(name)


def load(text):
    manager = java("org.semanticweb.owlapi.apibinding.OWLManager").createOWLOntologyManager()
    source = java("org.semanticweb.owlapi.io.StringDocumentSource")(text)
    if not text.startswith("Prefix"):
        return manager.loadOntologyFromOntologyDocument(source)
    ontology = manager.createOntology()
    java("org.coode.owlapi.functionalparser.OWLFunctionalSyntaxOWLParser")().parse(source, ontology)
    return ontology


def reasoner(ontology):
    configuration = java("org.semanticweb.HermiT.Configuration")()
    configuration.individualTaskTimeout = 5000
    configuration.throwInconsistentOntologyException = False
    return java("org.semanticweb.HermiT.Reasoner")(configuration, ontology)


def is_consistent(axioms):
    prefixes = f"Prefix(:=<{NAMESPACE}>) Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)"
    prefixes += " Prefix(owl:=<http://www.w3.org/2002/07/owl#>)"
    named = [("ClassAssertion", "owl:Thing", name) for name in INDIVIDUALS]
    body = "\n".join(map(functional, axioms + named))
    hermit = reasoner(load(f"{prefixes}\nOntology(\n{body}\n)"))
    try:
        return bool(hermit.isConsistent())
    except java("org.semanticweb.owlapi.reasoner.TimeOutException"):
        pytest.skip("HermiT cannot decide this network whole")
    finally:
        hermit.dispose()


def entails(axioms, individual, expression):
    denial = ("ClassAssertion", ("ObjectComplementOf", expression), individual)
    return not is_consistent([*axioms, denial])


def delivery(network, moved=INDIVIDUALS):
    """The axioms that the target gains, with B₁₂ and C₁₂."""
    translations = {
        a: [b for source, b in network.correspondences if source == a] or [a] for a in moved
    }
    tbox = [axiom for axiom in network.source if not axiom[0].endswith(_ASSERTIONS)]
    subsets = [s for n in range(len(network.into) + 1) for s in combinations(network.into, n)]

    def unions(axioms, individual):
        holds = cache(lambda classes: entails(axioms, individual, ("ObjectUnionOf", *classes)))
        return {frozenset(d for _, d in s) for s in subsets if holds(frozenset(c for c, _ in s))}

    b12 = {
        (b, u) for a, b in network.onto for u in unions([*tbox, ("ClassAssertion", a, "x")], "x")
    }
    c12 = {(b, u) for a in moved for u in unions(network.source, a) for b in translations[a]}
    carried = [
        ("ObjectPropertyAssertion", q, x, y)
        for (p, q), a, b in product(network.properties, moved, moved)
        if entails(network.source, a, ("ObjectHasValue", p, b))
        for x, y in product(translations[a], translations[b])
    ]
    carried += [("SubClassOf", b, ("ObjectUnionOf", *union)) for b, union in _minimal(b12)]
    carried += [("ClassAssertion", ("ObjectUnionOf", *union), b) for b, union in _minimal(c12)]
    return carried, b12, c12


def answers(network, moved=INDIVIDUALS):
    if not is_consistent(network.source):
        return Answers("source")
    carried, b12, c12 = delivery(network, moved)
    extended = network.target + carried
    if not is_consistent(extended):
        return Answers("target")
    return Answers(
        instances={(x, c) for x, c in product(INDIVIDUALS, CLASSES) if entails(extended, x, c)},
        relations={
            (x, role, y)
            for x, role, y in product(INDIVIDUALS, ROLES, INDIVIDUALS)
            if ("ObjectPropertyAssertion", role, x, y) in extended
            or entails(extended, x, ("ObjectHasValue", role, y))
        },
        disjunctions={(b, union) for b, union in _minimal(c12) if len(union) > 1},
        bridge_axioms=_minimal(b12),
    )


def _minimal(pairs):
    return {
        (name, tuple(sorted(union, key=str)))
        for name, union in pairs
        if not any(other == name and smaller < union for other, smaller in pairs)
    }
