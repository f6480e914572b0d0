"""Seeded random networks, for fwdchain and for the oracle.

A term is a name, or a tuple of a functional-syntax keyword and its arguments.
"""

import random
from dataclasses import dataclass, replace

CLASSES = ["A", "B", "C", "D", "E"]
ROLES = ["r", "s", "t"]  # only t is ever transitive or implied by a chain
INDIVIDUALS = ["a", "b", "c", "d", "e"]
NUMBERS = ['"1"^^xsd:integer', '"01"^^xsd:int', '"2"^^xsd:integer', '"7"^^xsd:integer']


@dataclass
class Network:
    source: list
    target: list
    into: list
    onto: list
    properties: list
    correspondences: list

    def without(self, individuals):
        """The network less the source's facts about the individuals."""

        def remains(axiom):
            if axiom[0] == "DifferentIndividuals":
                rest = [name for name in axiom[1:] if name not in individuals]
                return [(axiom[0], *rest)] if len(rest) > 1 else []
            is_fact = axiom[0].endswith(("Assertion", "Individual"))
            return [] if is_fact and any(part in individuals for part in axiom[1:]) else [axiom]

        return replace(self, source=[each for axiom in self.source for each in remains(axiom)])

    @property
    def mapping(self):
        relations = {"<": self.into + self.properties, ">": self.onto, "=": self.correspondences}
        return ";".join(f"{a} {sign} {b}" for sign, pairs in relations.items() for a, b in pairs)


def network(seed, beyond_shiq=False):
    rng = random.Random(seed)
    generator = Generator(rng, beyond_shiq)

    def pairs(names, most):
        return sorted({(rng.choice(names), rng.choice(names)) for _ in range(rng.randint(0, most))})

    into = sorted(
        {*pairs(CLASSES, 2), *zip(rng.sample(CLASSES, 3), rng.sample(CLASSES, 3), strict=True)}
    )
    return Network(
        generator.ontology(facts=rng.randint(6, 14)),
        generator.ontology(facts=rng.randint(0, 6)),
        into=into,
        onto=pairs(CLASSES, 2),
        properties=pairs(ROLES, 2),
        correspondences=pairs(INDIVIDUALS, 2),
    )


def crowd(seed):
    """One ontology with many individuals, few of which differ in their classes."""
    rng = random.Random(seed)
    generator = Generator(rng, beyond_shiq=seed % 2)
    axioms = generator.ontology(facts=1)
    generator.individuals = INDIVIDUALS + [f"i{n}" for n in range(9)]
    kinds = [generator.expression(rng.randint(0, 1)) for _ in range(2)]
    axioms += [("ClassAssertion", rng.choice(kinds), name) for name in generator.individuals]
    return axioms + [fact for _ in range(25) if (fact := generator.fact())[0] != "ClassAssertion"]


def defined(seed):
    """One ontology whose existentials are mostly met by named individuals, among open choices."""
    rng = random.Random(seed)
    generator = Generator(rng, beyond_shiq=seed % 2)
    axioms = [generator.role_axiom(), generator.inclusion()]
    for name in rng.sample(CLASSES, 2):
        role, filler = generator.role(), rng.choice([generator.name(), "owl:Thing"])
        some = ("ObjectSomeValuesFrom", role, filler)
        if seed % 4 == 1:
            some = ("ObjectHasValue", role, generator.individual())
        axioms.append(("EquivalentClasses", name, some))
    limit = ("ObjectMaxCardinality", rng.choice([1, 2]), generator.role(simple=True), "owl:Thing")
    for options in ([limit, generator.name()], [generator.expression(1), generator.expression(1)]):
        axioms.append(("SubClassOf", generator.name(), ("ObjectUnionOf", *options)))
    generator.individuals = [*INDIVIDUALS, "f", "g", "h"]
    return axioms + [generator.fact() for _ in range(18)]


class Generator:
    def __init__(self, rng, beyond_shiq):
        self.rng = rng
        self.individuals = INDIVIDUALS
        self.beyond_shiq = beyond_shiq

    def ontology(self, facts):
        rng = self.rng
        axioms = [self.inclusion() for _ in range(rng.randint(3, 7))]
        axioms += [self.role_axiom() for _ in range(rng.randint(0, 3))]
        if rng.random() < 0.3:  # a definition that nothing else looks at
            axioms = [axiom for axiom in axioms if "'E'" not in repr(axiom)]
            axioms.append(("EquivalentClasses", "E", self.expression(2)))
        return axioms + [self.fact() for _ in range(facts)]

    def pick(self, common, rare=()):
        return self.rng.choice([*common, *(rare if self.beyond_shiq else ())])()

    def name(self):
        return self.rng.choice(CLASSES)

    def individual(self):
        return self.rng.choice(self.individuals)

    def role(self, simple=False):
        name = self.rng.choice(ROLES[:2] if simple else ROLES)
        return ("ObjectInverseOf", name) if self.rng.random() < 0.3 else name

    def data_property(self):
        return self.rng.choice("ppq")

    def data_range(self):
        facet = self.rng.choice(["xsd:minInclusive", "xsd:maxExclusive"])
        restricted = ("DatatypeRestriction", "xsd:integer", facet, NUMBERS[2])
        return self.rng.choice([restricted, restricted, "xsd:integer", ("DataOneOf", NUMBERS[3])])

    def expression(self, depth):
        rng = self.rng
        if depth == 0 or rng.random() < 0.3:
            return self.name()

        def inner():
            return self.expression(depth - 1)

        def counted(kind, counts):
            filler = inner() if rng.random() < 0.5 else "owl:Thing"
            return (f"Object{kind}Cardinality", rng.choice(counts), self.role(simple=True), filler)

        def data(kind):
            return (kind, self.data_property(), self.data_range())

        return self.pick(
            [
                *[lambda: ("ObjectUnionOf", inner(), inner())] * 3,
                *[lambda: ("ObjectSomeValuesFrom", self.role(), inner())] * 3,
                *[lambda: ("ObjectAllValuesFrom", self.role(), inner())] * 2,
                lambda: ("ObjectIntersectionOf", inner(), inner()),
                lambda: ("ObjectComplementOf", inner()),
                lambda: counted("Min", [2]),
                lambda: counted("Max", [1, 1, 2]),
            ],
            [
                lambda: ("ObjectOneOf", *rng.sample(INDIVIDUALS, rng.randint(1, 2))),
                lambda: ("ObjectHasValue", self.role(), self.individual()),
                lambda: ("ObjectHasSelf", self.role(simple=True)),
                lambda: data("DataSomeValuesFrom"),
                lambda: data(rng.choice(["DataSomeValuesFrom", "DataAllValuesFrom"])),
                lambda: ("DataMaxCardinality", 1, self.data_property(), self.data_range()),
            ],
        )

    def inclusion(self):
        return self.pick(
            [
                *[lambda: ("SubClassOf", self.name(), self.expression(2))] * 4,
                *[lambda: ("SubClassOf", self.expression(2), self.name())] * 3,
                lambda: ("SubClassOf", self.name(), ("ObjectUnionOf", self.name(), self.name())),
                lambda: ("SubClassOf", self.expression(1), self.expression(1)),
                lambda: ("EquivalentClasses", self.name(), self.expression(1)),
            ]
        )

    def role_axiom(self):
        rng = self.rng

        def chain():
            steps = [self.role(simple=True) for _ in range(rng.randint(2, 3))]
            if rng.random() < 0.4:
                steps[rng.choice([0, -1])] = "t"
            return ("SubObjectPropertyOf", ("ObjectPropertyChain", *steps), "t")

        return self.pick(
            [
                lambda: ("TransitiveObjectProperty", "t"),
                lambda: (
                    "SubObjectPropertyOf",
                    "r",
                    rng.choice(["s", "t", ("ObjectInverseOf", "s")]),
                ),
                lambda: ("SubObjectPropertyOf", self.role(simple=True), "t"),
                lambda: ("FunctionalObjectProperty", rng.choice("rs")),
                lambda: ("InverseFunctionalObjectProperty", rng.choice("rs")),
                lambda: ("SymmetricObjectProperty", rng.choice("rs")),
                lambda: ("ObjectPropertyDomain", rng.choice(ROLES), self.expression(1)),
            ],
            [
                chain,
                chain,
                lambda: ("FunctionalDataProperty", "p"),
                lambda: ("SubDataPropertyOf", "q", "p"),
                lambda: ("HasKey", self.name(), rng.choice([(["r"], []), ([], ["p"])])),
                lambda: ("DisjointObjectProperties", "r", "s"),
                lambda: (rng.choice(["Asymmetric", "Irreflexive"]) + "ObjectProperty", "r"),
            ],
        )

    def fact(self):
        rng, individual = self.rng, self.individual
        return self.pick(
            [
                *[lambda: ("ClassAssertion", self.name(), individual())] * 6,
                *[
                    lambda: (
                        "ObjectPropertyAssertion",
                        rng.choice(ROLES),
                        individual(),
                        individual(),
                    )
                ]
                * 11,
                *[lambda: ("ClassAssertion", self.expression(1), individual())] * 2,
                lambda: ("DifferentIndividuals", *rng.sample(self.individuals, rng.randint(2, 3))),
            ],
            [
                *[
                    lambda: (
                        "DataPropertyAssertion",
                        self.data_property(),
                        individual(),
                        rng.choice(NUMBERS),
                    )
                ]
                * 3,
                lambda: ("SameIndividual", *rng.sample(INDIVIDUALS, 2)),
                lambda: (
                    "NegativeObjectPropertyAssertion",
                    rng.choice("rs"),
                    individual(),
                    individual(),
                ),
            ],
        )
