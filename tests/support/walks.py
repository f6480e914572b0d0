"""Seeded random edits to a random network."""

import random
import re
from dataclasses import dataclass, replace
from itertools import islice

from tests.support import networks
from tests.support.networks import CLASSES, INDIVIDUALS, ROLES
from tests.support.syntaxes import statement, turtle

NAMES = [*INDIVIDUALS, "f", "g", "h"]  # the last three are not declared, so they come and go
_CHOICES = ("Union", "Complement", "Cardinality", "OneOf", "AllValues")
_CLASHES = (
    "Complement",
    "MinCard",
    "Disjoint",
    "Asymm",
    "Irrefl",
    "DataAll",
    "DataMax",
    "FunctionalData",
    "OneOf",
    "HasValue",
)


@dataclass(frozen=True)
class State:
    """Facts are statements of Turtle; correspondences are rows like 'a = b'."""

    source: frozenset
    target: frozenset
    correspondences: frozenset


class Walk:
    def __init__(self, seed, *, horn):
        rng = self.rng = random.Random(seed)
        given = networks.network(seed, beyond_shiq=seed % 2)
        self._generator = networks.Generator(rng, beyond_shiq=seed % 2)
        self._generator.individuals = NAMES
        if not horn and seed % 3 == 0:
            given.source = networks.defined(seed)
        if not horn and seed % 5 == 0:
            given.target = networks.defined(seed + 1)[:-12]
        self._tboxes = {}
        for name, axioms in (("source", given.source), ("target", given.target)):
            kept = [a for a in axioms if not _is_plain(a) and not (horn and _has_choice(a))]
            kept += [self._generator.role_axiom() for _ in range(3 * horn)]
            self._tboxes[name] = turtle(kept) + "\n:likes a owl:AnnotationProperty .\n"
        self._rules = replace(given, correspondences=[]).mapping
        self._rules += "".join(f"; {p} < {rng.choice(ROLES)}" for p in ROLES if rng.random() < 0.5)
        self._rules += rng.choice(["; p < p; q < q; likes < likes", "; p < q; likes < r", ""])
        self.options = rng.choice(
            [{}, {}, {}, {"rename": (("[fg]$", "z"),)}, {"individuals": "listed"}]
        ) | {"on_conflict": rng.choice(["fail", "quarantine"])}

    def start(self):
        rows = 6 if self.options.get("individuals") else 1
        return State(
            frozenset(self._fact() for _ in range(self.rng.randint(6, 20))),
            frozenset(self._fact() for _ in range(self.rng.randint(0, 6))),
            frozenset(self._row() for _ in range(rows)),
        )

    def step(self, state):
        rng = self.rng
        part = rng.choice(["source"] * 5 + ["target"] * 2 + ["correspondences"])
        items, make = getattr(state, part), self._row if part == "correspondences" else self._fact
        gone = rng.sample(sorted(items), min(len(items), rng.choice([0, 1, 1, 2, 4])))
        new = [make() for _ in range(rng.choice([0, 1, 1, 2, 3]) or not gone)]
        return replace(state, **{part: items.difference(gone).union(new)})

    def files(self, state):
        """As a `Migrator` takes them."""
        texts = (self.text(name, state) for name in ("source", "target"))
        return *texts, self._mapping(state)

    def text(self, name, state):
        return self._tboxes[name] + "\n".join(sorted(getattr(state, name)))

    def edit(self, old, new):
        """As a `Syncer` takes it, in one of the ways in which it can be given."""
        is_whole = self.rng.random() < 0.25
        if old.correspondences != new.correspondences:
            if is_whole:
                return {"mapping": self._mapping(new)}
            gone, come = old.correspondences, new.correspondences
            return {"delete_rows": ";".join(gone - come), "add_rows": "|".join(come - gone)}
        name = "source" if old.source != new.source else "target"
        if is_whole:
            return {"ontology": name, "source": self.text(name, new)}
        gone, come = getattr(old, name), getattr(new, name)
        return {"ontology": name, "delete": "\n".join(gone - come), "add": "\n".join(come - gone)}

    def _mapping(self, state):
        """A file for each correspondence, as the rows of one file decide which way it is read."""
        return "|".join([self._rules, *sorted(state.correspondences)])

    def _row(self):
        return f"{self.rng.choice(NAMES)} = {self.rng.choice([*NAMES, 'new'])}"

    def _fact(self):
        rng = self.rng
        first, second = rng.sample(NAMES, 2)
        if rng.random() < 0.12:
            rest = f"owl:sameAs :{second}", 'rdfs:label "x"', f":likes :{second}"
            return f":{first} {rng.choice(rest)} ."
        while not _is_plain(fact := self._generator.fact()):
            pass
        return f"{statement(fact)} ."


class CrowdWalk(Walk):
    """Many small groups under axioms that cannot clash, so that each step tries many edits."""

    GROUPS = 10

    def __init__(self, seed, *, horn):
        super().__init__(seed, horn=horn)
        self.options = {}
        for name in self._tboxes:
            axioms = (self._axiom() for _ in range(200))
            safe = (a for a in axioms if not any(word in repr(a) for word in _CLASHES))
            kept = islice(
                (a for a in safe if not (horn and _has_choice(a))), self.rng.randint(4, 8)
            )
            self._tboxes[name] = turtle(kept) + "\n:likes a owl:AnnotationProperty .\n"

    def start(self):
        sizes = (9 * self.GROUPS, 3 * self.GROUPS)
        return State(*(frozenset(self._fact() for _ in range(n)) for n in sizes), frozenset())

    def step(self, state):
        part = self.rng.choice(["source", "source", "target"])
        facts = getattr(state, part)
        gone = self.rng.sample(
            sorted(facts), min(len(facts), self.rng.choice([0, 1, 1]) * self.GROUPS)
        )
        new = [
            self._fact()
            for _ in range(self.rng.choice([0, 1]) * self.GROUPS or self.GROUPS * (not gone))
        ]
        return replace(state, **{part: facts.difference(gone).union(new)})

    def _axiom(self):
        return (
            self._generator.role_axiom()
            if self.rng.random() < 0.25
            else self._generator.inclusion()
        )

    def _fact(self):
        while "differentFrom" in (fact := super()._fact()):
            pass
        return re.sub(r":([a-h])\b", rf":\g<1>{self.rng.randrange(self.GROUPS)}", fact)


def _is_plain(axiom):
    """Whether it is a fact of a single triple."""
    match axiom:
        case ("ClassAssertion", name, _):
            return name in CLASSES
        case ("DifferentIndividuals" | "SameIndividual", _, _):
            return True
    return axiom[0] in ("ObjectPropertyAssertion", "DataPropertyAssertion")


def _has_choice(axiom):
    if axiom[0] == "SubClassOf" and isinstance(axiom[1], str):
        return any(word in repr(axiom) for word in _CHOICES[:-1])
    return any(word in repr(axiom) for word in _CHOICES)
