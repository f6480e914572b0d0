"""HermiT's tableau as a `Reasoner`. Runs in the worker, once the JVM is up.

The OWL API would answer only yes or no. The tableau keeps the model that it found, and one model
refutes many candidate answers at once.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import combinations, product

from jpype import JArray, JBoolean, JClass

from fwdchain.hermit.ontology import Java, Names, Translator, data_name, java_set, lexical_form
from fwdchain_compilers.graphs import successors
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
        names = self._names = Names()
        configuration = JClass(_HERMIT + "Configuration")()
        configuration.ignoreUnsupportedDatatypes = True
        ontology = Translator(names).ontology(clauses)
        self._tableau = JClass(_HERMIT + "Reasoner")(configuration, ontology).getTableau()
        self._task = JClass(_HERMIT + "tableau.ReasoningTaskDescription").isABoxSatisfiable()

        self._create_atom = _model_class("Atom").create
        self._has_keys = any(isinstance(clause, cl.Key) for clause in clauses)
        self._individuals: list[Java] = []
        self._concept = cache(lambda name: _model_class("AtomicConcept").create(names[name]))
        self._role = cache(lambda name: _model_class("AtomicRole").create(names[name]))
        self._nominals = [
            _model_class("Individual").create(names[clause.name])
            for clause in clauses
            if isinstance(clause, cl.Singleton)
        ]
        # Without these, a model has no edge and no equality between nodes that it was not given.
        makers = (cl.Maximum, cl.Singleton, cl.Loop, cl.Key)
        self._adds_edges = any(isinstance(clause, makers) for clause in clauses)
        self._last: tuple[ABox, Java] | None = None

    def model(self, abox: ABox, denied: Collection[Fact] = ()) -> Model | None:
        if not self._last or self._last[0] is not abox:
            self._individuals = [
                _individual(node, is_named=cl.NAMED in names or not self._has_keys)
                for node, names in enumerate(abox.classes)
            ]
            self._last = abox, java_set(self._assertions(abox))
        individuals = self._individuals
        placed = JClass("java.util.HashMap")()
        for individual in (*individuals, *self._nominals):
            placed.put(individual, None)
        false = java_set(map(self._atom, denied))
        if not self._tableau.isSatisfiable(
            False, self._last[1], false, None, None, placed, self._task
        ):
            return None
        nodes = [placed.get(individual) for individual in individuals]
        nominals = {_id(placed.get(individual)) for individual in self._nominals}
        return self._read(abox, nodes, nominals, find_forced=not denied)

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

    def _read(self, abox: ABox, nodes: list[Java], nominals: set[int], find_forced: bool) -> Model:
        facts: dict[Fact, bool] = {}  # with whether it was derived without a choice
        at = successors((_id(node), number) for number, node in enumerate(nodes))
        steady = [find_forced and node.getCanonicalNodeDependencySet().isEmpty() for node in nodes]
        original = self._names.original
        for numbers in at.values():
            element = nodes[numbers[0]].getCanonicalNode()
            for row, retrieval in self._rows(element, arity=2, position=1):
                name = original.get(str(row[0])[1:-1])
                for n in numbers:
                    if name and name not in abox.classes[n]:
                        facts[Member(n, name)] = steady[n] and _is_certain(retrieval)
            for a, b in combinations(numbers, 2):
                facts[Same(a, b)] = steady[a] and steady[b]
            if self._adds_edges:
                for row, retrieval in self._rows(element, arity=3, position=1):
                    name = original.get(str(row[0])[1:-1])
                    for a, b in product(numbers, at.get(_id(row[2]), ()) if name else ()):
                        if name and Edge(a, name, b) not in abox.edges:
                            sure = steady[a] and steady[b] and _is_certain(retrieval)
                            facts[Edge(a, name, b)] = sure
        return Model(
            facts=frozenset(facts),
            forced=frozenset(fact for fact, is_forced in facts.items() if is_forced),
            anchored=bool(nominals) and self._reaches(nodes, nominals),
            tangled=frozenset(
                n for n, node in enumerate(nodes) if nominals and self._is_tangled(node, at)
            ),
        )

    def _rows(self, element: Java, arity: int, position: int) -> Iterator[tuple[Java, Java]]:
        """The tableau's assertions that have the element at one position. Rows are reused."""
        retrieval = self._retrieval(arity, position)
        retrieval.getBindingsBuffer()[position] = element
        row, is_done, advance = retrieval.getTupleBuffer(), retrieval.afterLast, retrieval.next
        retrieval.open()
        while not is_done():
            yield row, retrieval
            advance()

    def _retrieval(self, arity: int, position: int) -> Java:
        table = self._tableau.getExtensionManager().getExtensionTable(arity)
        bound = JArray(JBoolean)([place == position for place in range(arity)])
        return table.createRetrieval(bound, JClass(_HERMIT + "tableau.ExtensionTable$View").TOTAL)

    def _neighbours(self, element: Java) -> list[Java]:
        """The objects that share an edge with it, and the one that it stands in for if blocked."""
        found = [
            row[3 - position]
            for position in (1, 2)
            for row, _ in self._rows(element, 3, position)
            if str(row[0])[1:-1] in self._names.original
            and row[3 - position].getNodeType().isAbstract()
        ]
        return [*found, element.getBlocker()] if element.isDirectlyBlocked() else found

    def _reaches(self, nodes: list[Java], nominals: set[int]) -> bool:
        pending = [node.getCanonicalNode() for node in nodes]
        seen = set(map(_id, pending))
        while pending and seen.isdisjoint(nominals):
            for neighbour in self._neighbours(pending.pop()):
                if _id(neighbour) not in seen:
                    seen.add(_id(neighbour))
                    pending.append(neighbour)
        return not seen.isdisjoint(nominals)

    def _is_tangled(self, node: Java, given: Collection[int]) -> bool:
        """Counting at a nominal turns anonymous individuals into roots, which others may share."""
        root = JClass(_HERMIT + "tableau.NodeType").NI_NODE
        return any(
            each.getNodeType() == root and _id(each) not in given
            for each in self._neighbours(node.getCanonicalNode())
        )


@cache
def _individual(node: int, is_named: bool) -> Java:
    individual = _model_class("Individual")
    return (
        individual.create(f"urn:node:{node}") if is_named else individual.createAnonymous(str(node))
    )


def _id(node: Java) -> int:
    return int(node.getCanonicalNode().getNodeID())


def _is_certain(retrieval: Java) -> bool:
    return bool(retrieval.getDependencySet().isEmpty())


def _constant(literal: Literal, number: int) -> Java:
    constant = _model_class("Constant")
    if known_value(literal) is None:
        return constant.createAnonymous(str(number))
    return constant.create(*lexical_form(literal))
