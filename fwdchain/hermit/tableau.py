"""HermiT's tableau as a `Reasoner`. Runs in the worker, once the JVM is up.

The OWL API would answer only yes or no. The tableau keeps the model that it found, and one model
refutes many candidate answers at once.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import combinations

from jpype import JClass

from fwdchain.hermit.models import ModelReader
from fwdchain.hermit.ontology import Java, Names, Translator, data_name, java_set, lexical_form
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.programs.literals import known_value
from fwdchain_compilers.reasoning.reasoner import ABox, Edge, Fact, Member, Model, Same

_HERMIT = "org.semanticweb.HermiT."


@cache
def _model_class(name: str) -> Java:
    return JClass(f"{_HERMIT}model.{name}")


class Tableau:
    def __init__(self, clauses: Sequence[cl.Clause]) -> None:
        names = self._names = Names(clauses)
        configuration = JClass(_HERMIT + "Configuration")()
        configuration.ignoreUnsupportedDatatypes = True
        configuration.useDisjunctionLearning = False  # or our denials would reorder the options
        ontology = Translator(names).ontology(clauses)
        self._tableau = JClass(_HERMIT + "Reasoner")(configuration, ontology).getTableau()
        self._task = JClass(_HERMIT + "tableau.ReasoningTaskDescription").isABoxSatisfiable()

        self._create_atom = _model_class("Atom").create
        self._has_keys = any(isinstance(clause, cl.Key) for clause in clauses)
        self._individuals: list[Java] = []
        self._concept = cache(lambda name: _model_class("AtomicConcept").create(names[name]))
        self._role = cache(lambda name: _model_class("AtomicRole").create(names[name]))
        self._nominals = {
            clause.name: _model_class("Individual").create(names[clause.name])
            for clause in clauses
            if isinstance(clause, cl.Singleton)
        }
        self._reader = ModelReader(self._tableau, names.original, clauses)
        self._last: tuple[ABox, Java] | None = None

    def model(self, abox: ABox, denied: Collection[Fact] = (), only: str = "") -> Model | None:
        if not self._last or self._last[0] is not abox:
            self._individuals = [
                _individual(node, is_named=cl.NAMED in names or not self._has_keys)
                for node, names in enumerate(abox.classes)
            ]
            self._last = abox, java_set(self._assertions(abox))
        individuals = self._individuals
        placed = JClass("java.util.HashMap")()
        for individual in (*individuals, *self._nominals.values()):
            placed.put(individual, None)
        false = java_set(map(self._atom, denied))
        if not self._tableau.isSatisfiable(
            False, self._last[1], false, None, None, placed, self._task
        ):
            return None
        nodes = [placed.get(individual) for individual in individuals]
        if only:
            return self._reader.read_class(only, self._concept(only), nodes, find_forced=not denied)
        nominals = {name: placed.get(individual) for name, individual in self._nominals.items()}
        return self._reader.read(abox, nodes, nominals, find_forced=not denied)

    def _assertions(self, abox: ABox) -> Iterator[Java]:
        atom, node = self._create_atom, self._individuals.__getitem__
        for number, names in enumerate(abox.classes):
            yield from (self._atom(Member(number, name)) for name in names)
        yield from map(self._atom, abox.edges)
        inequality = _model_class("Inequality").INSTANCE
        for members in abox.different:
            yield from (atom(inequality, node(a), node(b)) for a, b in combinations(members, 2))
        constants = [_constant(literal, number) for number, literal in enumerate(abox.literals)]
        for number, property, literal in abox.attributes:
            yield atom(self._role(data_name(property)), node(number), constants[literal])

    def _atom(self, fact: Fact) -> Java:
        atom, node = self._create_atom, self._individuals.__getitem__
        match fact:
            case Member(number, name):
                return atom(self._concept(name), node(number))
            case Edge(start, property, end):
                return atom(self._role(property), node(start), node(end))
            case Same(first, second):
                return atom(_model_class("Equality").INSTANCE, node(first), node(second))


@cache
def _individual(node: int, is_named: bool) -> Java:
    individual = _model_class("Individual")
    return (
        individual.create(f"urn:node:{node}") if is_named else individual.createAnonymous(str(node))
    )


def _constant(literal: Literal, number: int) -> Java:
    constant = _model_class("Constant")
    if known_value(literal) is None:
        return constant.createAnonymous(str(number))
    return constant.create(*lexical_form(literal))
