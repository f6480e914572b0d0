"""Random DL-Lite profiles, and Definition 1 of the merge worked out over every type.

A concept is a name, ("not", C), ("and", C, D), ("or", C, D) or ("min", n, role, is_inverse). An
axiom is a pair of concepts. Nothing here is shared with fwdchain.
"""

import random
from dataclasses import dataclass
from itertools import product

from tests.support.running import NAMESPACE


@dataclass
class Profile:
    classes: list
    roles: list
    sources: list
    must_entail: list
    memberships: list  # (individual, concept)
    edges: list  # (subject, role, object)


def random_profile(seed):
    """With the questions to ask of it. Most seeds give sources that contradict each other."""
    rng = random.Random(seed)
    size, roles, most = rng.choice(
        [(6, "", 1), (4, "r", 1), (3, "r", 2), (2, "r", 3), (3, "rs", 1)]
    )
    classes = [f"C{n}" for n in range(size)]

    def concept(depth, most=most):
        if depth and rng.random() < 0.3:
            return rng.choice(["and", "or"]), concept(depth - 1), concept(depth - 1)
        if roles and rng.random() < 0.4:
            basic = "min", rng.randint(1, most), rng.choice(roles), rng.random() < 0.4
        else:
            basic = "Thing" if rng.random() < 0.05 else rng.choice(classes)
        return ("not", basic) if rng.random() < 0.25 else basic

    def axioms(least, highest, most=most):
        return [(concept(1, most), concept(2, most)) for _ in range(rng.randint(least, highest))]

    def axioms_with_a_model(*sizes):
        while not Types(classes, roles, range(1, most + 1)).models(found := axioms(*sizes)):
            pass
        return found

    has_facts = rng.random() < 0.6
    profile = Profile(
        classes,
        list(roles),
        [axioms_with_a_model(1, 4) for _ in range(rng.choice([2, 2, 3]))],
        axioms_with_a_model(0, 2),
        [(rng.choice("abc"), concept(1)) for _ in range(has_facts * rng.randint(1, 3))],
        [
            (rng.choice("ab"), rng.choice(roles), rng.choice("abc"))
            for _ in range(has_facts * len(roles) * rng.randint(0, 4))
        ],
    )
    stated = [axiom for source in profile.sources for axiom in source]
    weaker = [(c, ("or", d, concept(0))) for c, d in stated for _ in range(3)]
    return profile, [*stated, *weaker, *axioms(10, 10, most + (len(roles) == 1))]


class Types:
    """A type is a set of basic concepts, as the bits of an integer."""

    def __init__(self, classes, roles, numbers):
        self.numbers = sorted({1, *numbers})
        self.ends = list(product(roles, (False, True)))
        counts = [("min", n, *end) for end in self.ends for n in self.numbers]
        self.bit = {atom: 1 << place for place, atom in enumerate([*classes, *counts])}
        levels = [
            [
                sum(self.bit["min", n, *end] for n in self.numbers[:k])
                for k in range(len(self.numbers) + 1)
            ]
            for end in self.ends
        ]
        self.all = [sum(each) for each in product(*([0, self.bit[c]] for c in classes), *levels)]

    def has(self, type, concept):
        match concept:
            case "Thing" | "Nothing":
                return concept == "Thing"
            case "not", operand:
                return not self.has(type, operand)
            case "and", *operands:
                return all(self.has(type, each) for each in operands)
            case "or", *operands:
                return any(self.has(type, each) for each in operands)
        return bool(type & self.bit[concept])

    def satisfies(self, type, axiom):
        return not self.has(type, axiom[0]) or self.has(type, axiom[1])

    def models(self, axioms):
        """TM(T)."""
        found = {t for t in self.all if all(self.satisfies(t, each) for each in axioms)}
        for role, inverse in self.ends * len(self.ends):
            if not any(t & self.bit["min", 1, role, not inverse] for t in found):
                found = {t for t in found if not t & self.bit["min", 1, role, inverse]}
        return found

    def merge(self, profile):
        """TM(∇), or None if the constraints contradict each other."""
        sources, allowed = list(map(self.models, profile.sources)), self.models(profile.must_entail)
        width = len(self.bit)
        distances = {
            t: [
                sum(each << width * place for place, each in enumerate(parts))
                for parts in product(
                    *(_minimal(t ^ other for other in source) for source in sources)
                )
            ]
            for t in allowed
        }

        def closest(concepts):
            types = [t for t in allowed if self.has(t, ("and", *concepts))]
            least = _minimal(each for t in types for each in distances[t])
            return {t for t in types if not least.isdisjoint(distances[t])}

        admitted = [closest(concepts) for concepts in self._individuals(profile)]
        coherence = [*profile.classes, *(("min", 1, *end) for end in self.ends)]
        if all(admitted):
            return closest([]).union(*admitted, *(closest([each]) for each in coherence))
        return None

    def _individuals(self, profile):
        for name in "abc":
            concepts = [concept for each, concept in profile.memberships if each == name]
            for role, inverse in self.ends:
                edges = {e for e in profile.edges if e[1] == role and e[2 * inverse] == name}
                concepts += [("min", n, role, inverse) for n in self.numbers if n <= len(edges)]
            yield concepts


def _minimal(sets):
    found = set()
    for each in sorted(set(sets), key=int.bit_count):
        if not any(other & each == other for other in found):
            found.add(each)
    return found


def numbers_in(value):
    if isinstance(value, tuple) and value[0] == "min":
        return {value[1]}
    return set().union(*map(numbers_in, value)) if isinstance(value, tuple | list) else set()


def manchester(concept):
    match concept:
        case "min", n, role, inverse:
            return f"({'inverse ' * inverse}{role} min {n})"
        case "not", operand:
            return f"(not {manchester(operand)})"
        case word, first, second if isinstance(concept, tuple):
            return f"({manchester(first)} {word} {manchester(second)})"
    return concept


def _functional(concept):
    match concept:
        case "min", n, role, inverse:
            return f"ObjectMinCardinality({n} {f'ObjectInverseOf(:{role})' if inverse else f':{role}'})"
        case word, *operands:
            keyword = {"not": "Complement", "and": "Intersection", "or": "Union"}[word]
            return f"Object{keyword}Of({' '.join(map(_functional, operands))})"
    return "owl:Thing" if concept == "Thing" else f":{concept}"


def write(profile, folder):
    """The keywords of `fwdchain.merge` for it."""

    def file(name, lines):
        lines = [*lines, *(f"Declaration(Class(:{each}))" for each in profile.classes)]
        lines += (f"Declaration(ObjectProperty(:{each}))" for each in profile.roles)
        (folder / name).write_text(f"Prefix(:=<{NAMESPACE}>)\nOntology(\n" + "\n".join(lines) + ")")
        return folder / name

    def tbox(name, axioms):
        return file(name, (f"SubClassOf({_functional(c)} {_functional(d)})" for c, d in axioms))

    facts = [f"ClassAssertion({_functional(c)} :{name})" for name, c in profile.memberships]
    facts += (f"ObjectPropertyAssertion(:{role} :{a} :{b})" for a, role, b in profile.edges)
    return {
        "ontology": [tbox(f"t{n}.ofn", axioms) for n, axioms in enumerate(profile.sources)],
        "must_entail": tbox("entail.ofn", profile.must_entail),
        "must_admit": file("admit.ofn", facts),
    }


def read_back(ontology):
    """The axioms of an ontology that the OWL API has loaded."""

    def name(entity):
        return str(entity.getIRI()).removeprefix(NAMESPACE).rpartition("#")[2]

    def concept(node):
        kind = str(node.getClassExpressionType()).removeprefix("Object")
        if kind == "Class":
            return name(node)
        if kind == "ComplementOf":
            return "not", concept(node.getOperand())
        if kind in ("IntersectionOf", "UnionOf"):
            return "or" if kind == "UnionOf" else "and", *map(concept, node.getOperands())
        end = name(node.getProperty().getNamedProperty()), bool(node.getProperty().isAnonymous())
        if kind == "AllValuesFrom":
            assert concept(node.getFiller()) in ("Nothing", ("not", "Thing"))
            return "not", ("min", 1, *end)
        assert concept(node.getFiller()) == "Thing"
        n = 1 if kind == "SomeValuesFrom" else int(node.getCardinality())
        return ("not", ("min", n + 1, *end)) if kind == "MaxCardinality" else ("min", n, *end)

    for axiom in ontology.getLogicalAxioms():
        match str(axiom.getAxiomType()):
            case "ObjectPropertyRange":
                yield ("min", 1, name(axiom.getProperty()), True), concept(axiom.getRange())
            case "DisjointClasses":
                yield ("and", *map(concept, axiom.getClassExpressions())), "Nothing"
            case kind:
                plain = axiom if kind == "SubClassOf" else axiom.asOWLSubClassOfAxiom()
                yield concept(plain.getSubClass()), concept(plain.getSuperClass())
