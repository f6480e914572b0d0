"""Seeded random networks of several ontologies, and each semantics by its definition.

Ontology n has the names A0, r0, a0 and so on, for n = 0. The folds here are the textbook ones, and
share nothing with fwdchain's: every axiom is guarded, holes are enumerated, and IDDL has a global
domain with a function into it. HermiT gets them whole.
"""

import random
from dataclasses import dataclass, replace
from itertools import combinations, product

from tests.support.networks import CLASSES, INDIVIDUALS, ROLES, Generator
from tests.support.oracle import is_consistent
from tests.support.running import NAMESPACE
from tests.support.syntaxes import statement

_NAMES = {*CLASSES, *ROLES, *INDIVIDUALS, "p", "q"}
NOTHING, THING = "owl:Nothing", "owl:Thing"


def both(*operands):
    return "ObjectIntersectionOf", *operands


def some(role, filler):
    return "ObjectSomeValuesFrom", role, filler


def complement(operand):
    return "ObjectComplementOf", operand


def inverse(role):
    return "ObjectInverseOf", role


def of(n, term):
    if isinstance(term, tuple | list):
        return type(term)(of(n, part) for part in term)
    return f"{term}{n}" if term in _NAMES else term


@dataclass(frozen=True)
class Federation:
    semantics: str
    ontologies: list
    rows: list  # like ("A0", "<", "B1"); under DDL, each runs as it is written
    links: dict  # each with its source and its target

    @property
    def numbers(self):
        return range(len(self.ontologies))

    def without(self, rows):
        return replace(self, rows=[row for row in self.rows if row not in rows])

    def given(self):
        """As an `Inquirer` takes it."""
        pairs = dict.fromkeys((row[0][-1], row[2][-1]) for row in self.rows)
        bridges = (
            (f"o{i}", f"o{j}", ";".join(map(self._row, own)), {"individuals": "listed"})
            for i, j in pairs
            for own in [[row for row in self.rows if (row[0][-1], row[2][-1]) == (i, j)]]
        )
        return {f"o{n}": self._turtle(n) for n in self.numbers}, *bridges

    def _row(self, row):
        return f"{' '.join(row)} {1 - self.rows.index(row) / 100}"

    def _turtle(self, n):
        kinds = {"Class": CLASSES, "ObjectProperty": ROLES, "DatatypeProperty": "pq"}
        kinds["NamedIndividual"] = INDIVIDUALS
        lines = [f"<{NAMESPACE}o{n}> a owl:Ontology"]
        lines += (f":{name}{n} a owl:{kind}" for kind, each in kinds.items() for name in each)
        for link, (source, target) in self.links.items():
            if source == n:
                lines.append(f":{link} a owl:LinkProperty ; owl:foreignOntology :o{target}")
                foreign = f"a owl:ForeignDatatypeProperty ; owl:foreignOntology :o{target}"
                lines += (f":{name}{target} {foreign}" for name in "pq")
        return "".join(f"{line} .\n" for line in (*lines, *map(statement, self.ontologies[n])))

    def allows(self, n, *facts):
        """Whether there is a model in which ontology n is no hole, and has the further facts."""
        facts = [("ClassAssertion", self.top(n), "x"), *facts]
        return any(is_consistent([*fold, *facts]) for fold in getattr(self, self.semantics)(n))

    def satisfiable(self, n, expression):
        return self.allows(n, ("ClassAssertion", expression, "x"))

    def entails(self, n, individual, expression):
        return not self.allows(n, ("ClassAssertion", complement(expression), individual))

    def unsatisfiable(self):
        return {
            name
            for n in self.induced
            for has_model in [self.allows(n)]
            for name in of(n, CLASSES)
            if not (has_model and self.satisfiable(n, name))
        }

    @property
    def induced(self):
        reached = {0} if self.semantics == "econn" else set(self.numbers)
        for _, (source, target) in product(self.numbers, self.links.values()):
            reached |= {target} if source in reached else set()
        return sorted(reached)

    def top(self, n):
        return THING if self.semantics == "dl" else f"Top{n}"

    def confined(self, n):
        top = self.top(n)
        for axiom in self.ontologies[n]:
            if axiom[0] in ("SubClassOf", "EquivalentClasses"):
                yield "SubClassOf", both(top, axiom[1]), axiom[2]
                if axiom[0] == "EquivalentClasses":
                    yield "SubClassOf", both(top, axiom[2]), axiom[1]
            else:
                yield axiom
        yield from (("ClassAssertion", top, name) for name in of(n, INDIVIDUALS))
        yield from self._typed(n)

    def _typed(self, n):
        yield from (("SubClassOf", name, self.top(n)) for name in of(n, CLASSES))
        for role in of(n, ROLES):
            yield "ObjectPropertyDomain", role, self.top(n)
            yield "ObjectPropertyRange", role, self.top(n)

    def dl(self, _):
        axioms = [axiom for ontology in self.ontologies for axiom in ontology]
        for first, link, second in self.rows:
            if link == "InstanceOf":
                axioms.append(("ClassAssertion", second, first))
            elif first[0] in INDIVIDUALS:
                kind = "SameIndividual" if link == "=" else "DifferentIndividuals"
                axioms.append((kind, first, second))
            elif link == "%":
                axioms.append(("DisjointClasses", first, second))
            else:
                kind = "SubObjectPropertyOf" if first[0] in ROLES else "SubClassOf"
                axioms += ((kind, *pair) for pair in _inclusions(first, link, second))
        yield axioms

    def econn(self, _):
        axioms = [axiom for n in self.induced for axiom in self.confined(n)]
        for link, (source, target) in self.links.items():
            axioms.append(("ObjectPropertyDomain", link, self.top(source)))
            axioms.append(("ObjectPropertyRange", link, self.top(target)))
        yield axioms + [
            ("DisjointClasses", *map(self.top, p)) for p in combinations(self.numbers, 2)
        ]

    def ddl(self, focus):
        for alive in product([True, False], repeat=len(self.ontologies)):
            axioms, is_possible = [], alive[focus]
            for n in self.numbers:
                hole = ("SubClassOf", self.top(n), NOTHING), *self._typed(n)
                axioms += self.confined(n) if alive[n] else hole
            for first, link, second in self.rows:
                i, j = int(first[-1]), int(second[-1])
                relation = f"relation{i}{j}"
                axioms.append(("ObjectPropertyRange", relation, self.top(j)))
                if first[0] in INDIVIDUALS:
                    is_possible &= alive[i] or not alive[j]
                    axioms += [("ObjectPropertyAssertion", relation, first, second)] * alive[j]
                    continue
                into = "SubClassOf", first, ("ObjectAllValuesFrom", relation, second)
                onto = "SubClassOf", second, some(inverse(relation), first)
                axioms += {"<": [into], ">": [onto], "=": [into, onto]}[link]
            if is_possible:
                yield axioms

    def iddl(self, _):
        """An edge's image can be spoken of only between named points, of which a few suffice."""
        axioms = [axiom for n in self.numbers for axiom in self.confined(n)]
        points = [THING]
        if any(row[0][0] in ROLES for row in self.rows):
            count = 2 ** sum(row[1] == "%" for row in self.rows)
            points = [("ObjectOneOf", f"point{k}") for k in range(count)]
        for n in self.numbers:
            axioms.append(("FunctionalObjectProperty", f"image{n}"))
            axioms.append(
                ("SubClassOf", self.top(n), some(f"image{n}", ("ObjectUnionOf", *points)))
            )
        for first, link, second in self.rows:
            if link == "%":
                axioms.append(("DisjointClasses", image(first), image(second)))
            for pair in _inclusions(first, link, second):
                if first[0] not in ROLES:
                    axioms.append(("SubClassOf", *map(image, pair)))
                    continue
                for point in points:
                    edges = (some(role, some(f"image{role[-1]}", point)) for role in pair)
                    ends = (image(edge, role[-1]) for edge, role in zip(edges, pair, strict=True))
                    axioms.append(("SubClassOf", *ends))
        yield axioms


def image(term, n=None):
    own = ("ObjectOneOf", term) if term[0] in INDIVIDUALS else term
    return some(inverse(f"image{n or term[-1]}"), own)


def _inclusions(first, link, second):
    narrower = [(first, second)] if link in ("<", "=", "InstanceOf") else []
    return narrower + ([(second, first)] if link in (">", "=") else [])


def federation(seed, semantics):
    rng = random.Random(seed)
    generator = Generator(rng, beyond_shiq=seed % 3 == 0)
    numbers = range(rng.choice([2, 2, 3]))
    ontologies = [of(n, _ontology(rng, generator)) for n in numbers]
    if semantics == "econn":
        ends = [(0, 1), (0, 1), *(tuple(rng.sample(numbers, 2)) for _ in range(2))]
        links = dict(zip(("L", "M", "N", "O"), ends, strict=True))
        for link, (source, target) in links.items():
            ontologies[source] += _linking(rng, generator, link, source, target)
        ontologies[0] += [("SubObjectPropertyOf", "L", "M")] * (seed % 2)
        if links["N"] == (1, 0):
            ontologies[1].append(("SubObjectPropertyOf", "N", inverse("M")))
        return Federation(semantics, ontologies, [], links)
    rows = [_row(rng, semantics, *rng.sample(numbers, 2)) for _ in range(rng.randint(3, 9))]
    marks = [row for row in rows if row[1] == "%"]
    return Federation(
        semantics, ontologies, [r for r in dict.fromkeys(rows) if r not in marks[2:]], {}
    )


def _ontology(rng, generator):
    axioms = [generator.inclusion() for _ in range(rng.randint(1, 3))]
    axioms += [generator.role_axiom() for _ in range(rng.randint(0, 1))]
    axioms += [("SubClassOf", *rng.sample(CLASSES, 2)) for _ in range(rng.randint(0, 2))]
    for _ in range(rng.randint(0, 2)):
        axioms.append(("SubClassOf", both(*rng.sample(CLASSES, 2)), NOTHING))
    if rng.random() < 0.4:
        empty = rng.choice([generator.name(), some(generator.role(), THING)])
        axioms.append(("SubClassOf", empty, NOTHING))
    return axioms + [generator.fact() for _ in range(rng.randint(0, 4))]


def _row(rng, semantics, i, j):
    kinds = [(CLASSES, link, CLASSES) for link in "<<>>==="] + [(INDIVIDUALS, "=", INDIVIDUALS)]
    if semantics != "ddl":
        kinds += (CLASSES, "%", CLASSES), (INDIVIDUALS, "InstanceOf", CLASSES)
        kinds += (
            (ROLES[:2], rng.choice("<>="), ROLES[:2]),
            (INDIVIDUALS, rng.choice("=%"), INDIVIDUALS),
        )
    first, link, second = rng.choice(kinds)
    return of(i, rng.choice(first)), link, of(j, rng.choice(second))


def _linking(rng, generator, link, source, target):
    def restriction():
        filler = of(target, generator.expression(1))
        return rng.choice(
            [
                *[some(link, filler), ("ObjectAllValuesFrom", link, filler)] * 2,
                ("ObjectMinCardinality", 2, link, filler),
                ("ObjectMaxCardinality", 1, link, THING),
                ("ObjectHasValue", link, of(target, generator.individual())),
            ]
        )

    ends = of(source, generator.individual()), of(target, generator.individual())
    axioms = [("ObjectPropertyAssertion", link, *ends)] * rng.randint(0, 1)
    for _ in range(rng.randint(1, 3)):
        sides = [of(source, generator.name()), restriction()]
        axioms.append(("SubClassOf", *(sides if rng.random() < 0.7 else sides[::-1])))
    return axioms


def manchester(term):
    match term:
        case ("ObjectUnionOf" | "ObjectIntersectionOf" as kind, *operands):
            return f"({(' or ' if 'Union' in kind else ' and ').join(map(manchester, operands))})"
        case ("ObjectComplementOf", operand):
            return f"(not {manchester(operand)})"
        case ("ObjectInverseOf", role):
            return f"inverse {role}"
        case (kind, *count, role, filler) if isinstance(term, tuple):
            word = kind.removeprefix("Object")[:3].lower()
            words = [
                manchester(role),
                {"som": "some", "all": "only"}.get(word, word),
                *map(str, count),
            ]
            return f"({' '.join(words)} {manchester(filler)})"
    return term
