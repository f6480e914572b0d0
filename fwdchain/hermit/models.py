"""Reading the model that HermiT's tableau holds after a successful test. Runs in the worker."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache
from itertools import combinations, product

from jpype import JArray, JBoolean, JClass

from fwdchain.hermit.ontology import Java
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.reasoning.reasoner import ABox, Edge, Fact, Member, Model, Same

_TABLEAU = "org.semanticweb.HermiT.tableau."


class ModelReader:
    def __init__(self, tableau: Java, names: Mapping[str, str], adds_edges: bool) -> None:
        """`names` has our name for each printed predicate that is ours.

        Unless the T-box `adds_edges`, a model has only those edges between nodes that it was given.
        """
        self._tableau = tableau
        self._names = names
        self._adds_edges = adds_edges
        self._retrieval = cache(self._new_retrieval)
        roots = JClass(_TABLEAU + "NominalIntroductionManager").class_.getDeclaredField(
            "m_newRootNodesTable"
        )
        roots.setAccessible(True)
        self._new_roots = roots.get(tableau.getNominalIntroductionManager())

    def read(self, abox: ABox, nodes: list[Java], nominals: list[Java], find_forced: bool) -> Model:
        at = successors((_id(node), number) for number, node in enumerate(nodes))
        steady = [find_forced and node.getCanonicalNodeDependencySet().isEmpty() for node in nodes]
        facts: dict[Fact, bool] = {}  # with whether it was derived without a choice
        for numbers in at.values():
            element = nodes[numbers[0]].getCanonicalNode()
            for name, _, retrieval in self._rows(element, arity=2, position=1):
                for n in numbers:
                    if name not in abox.classes[n]:
                        facts[Member(n, name)] = steady[n] and _is_certain(retrieval)
            for a, b in combinations(numbers, 2):
                facts[Same(a, b)] = steady[a] and steady[b]
            for name, row, retrieval in self._rows(element, 3, 1) if self._adds_edges else ():
                for a, b in product(numbers, at.get(_id(row[2]), ())):
                    if Edge(a, name, b) not in abox.edges:
                        facts[Edge(a, name, b)] = steady[a] and steady[b] and _is_certain(retrieval)
        has_roots = self._new_roots.getFirstFreeTupleIndex() > 0
        return Model(
            facts=frozenset(facts),
            forced=_forced(facts),
            anchored=bool(nominals) and self._reaches(nodes, set(map(_id, nominals))),
            tangled=frozenset(
                n for n, node in enumerate(nodes) if has_roots and self._is_tangled(node, at)
            ),
        )

    def read_class(self, name: str, concept: Java, nodes: list[Java], find_forced: bool) -> Model:
        assertions = self._tableau.getExtensionManager()
        facts: dict[Fact, bool] = {}
        for number, node in enumerate(nodes):
            basis = assertions.getConceptAssertionDependencySet(concept, node.getCanonicalNode())
            if basis is not None:
                steady = find_forced and node.getCanonicalNodeDependencySet().isEmpty()
                facts[Member(number, name)] = steady and basis.isEmpty()
        return Model(frozenset(facts), _forced(facts), anchored=False, tangled=frozenset())

    def _rows(self, element: Java, arity: int, position: int) -> Iterator[tuple[str, Java, Java]]:
        """The assertions that have the element at one position. Each row overwrites the last."""
        retrieval = self._retrieval(arity, position)
        retrieval.getBindingsBuffer()[position] = element
        row, is_done, advance = retrieval.getTupleBuffer(), retrieval.afterLast, retrieval.next
        retrieval.open()
        while not is_done():
            if name := self._names.get(str(row[0])):
                yield name, row, retrieval
            advance()

    def _new_retrieval(self, arity: int, position: int) -> Java:
        table = self._tableau.getExtensionManager().getExtensionTable(arity)
        bound = JArray(JBoolean)([place == position for place in range(arity)])
        return table.createRetrieval(bound, JClass(_TABLEAU + "ExtensionTable$View").TOTAL)

    def _neighbours(self, element: Java) -> list[Java]:
        """The objects that share an edge with it, and the one that it stands in for if blocked."""
        ends = [row[3 - at] for at in (1, 2) for _, row, _ in self._rows(element, 3, at)]
        objects = [end for end in ends if end.getNodeType().isAbstract()]
        return [*objects, element.getBlocker()] if element.isDirectlyBlocked() else objects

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
        root = JClass(_TABLEAU + "NodeType").NI_NODE
        neighbours = self._neighbours(node.getCanonicalNode())
        return any(each.getNodeType() == root and _id(each) not in given for each in neighbours)


def _forced(facts: Mapping[Fact, bool]) -> frozenset[Fact]:
    return frozenset(fact for fact, is_forced in facts.items() if is_forced)


def _id(node: Java) -> int:
    return int(node.getCanonicalNode().getNodeID())


def _is_certain(retrieval: Java) -> bool:
    return bool(retrieval.getDependencySet().isEmpty())
