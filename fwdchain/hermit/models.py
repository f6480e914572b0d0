"""Reading the model that HermiT's tableau holds after a successful test. Runs in the worker."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, product

from jpype import JArray, JBoolean, JClass

from fwdchain.hermit.ontology import Java
from fwdchain_compilers.graphs import components, successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.owl.expressions import Role
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.reasoning.reasoner import ABox, Edge, Fact, Member, Model, Same

_TABLEAU = "org.semanticweb.HermiT.tableau."


class ModelReader:
    def __init__(
        self, tableau: Java, names: Mapping[str, str], clauses: Sequence[cl.Clause]
    ) -> None:
        """`names` has our name for each printed predicate that is ours."""
        self._tableau = tableau
        self._names = names
        self._needs = successors((c.guard, c) for c in clauses if isinstance(c, cl.Minimum))
        # Without these, a model has no edge between nodes that it was not given.
        makers = (cl.Maximum, cl.Singleton, cl.Loop, cl.Key)
        self._adds_edges = any(isinstance(clause, makers) for clause in clauses)
        self._retrieval = cache(self._new_retrieval)
        roots = JClass(_TABLEAU + "NominalIntroductionManager").class_.getDeclaredField(
            "m_newRootNodesTable"
        )
        roots.setAccessible(True)
        self._new_roots = roots.get(tableau.getNominalIntroductionManager())

    def read(
        self, abox: ABox, nodes: list[Java], nominals: Mapping[str, Java], find_forced: bool
    ) -> Model:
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
        contacts, reliance = self._beyond(nodes, at, nominals)
        has_roots = self._new_roots.getFirstFreeTupleIndex() > 0
        return Model(
            facts=frozenset(facts),
            forced=_forced(facts),
            contacts=contacts,
            reliance=reliance,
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
        return Model(frozenset(facts), _forced(facts))

    def has_instance(self, concept: Java) -> bool:
        retrieval = self._retrieval(2, 0)
        retrieval.getBindingsBuffer()[0] = concept
        retrieval.open()
        return not retrieval.afterLast()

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

    def _classes(self, element: Java) -> frozenset[str]:
        return frozenset(name for name, _, _ in self._rows(element, arity=2, position=1)) | {THING}

    def _edges(self, element: Java) -> list[tuple[Role, Java]]:
        """The roles that lead from the element to other objects."""
        edges = [
            (Role(name, inverse=at == 2), row[3 - at])
            for at in (1, 2)
            for name, row, _ in self._rows(element, 3, at)
        ]
        return [(role, end) for role, end in edges if end.getNodeType().isAbstract()]

    def _beyond(
        self, nodes: list[Java], given: Mapping[int, list[int]], nominals: Mapping[str, Java]
    ) -> tuple[frozenset[tuple[str, frozenset[str]]], frozenset[tuple[int, cl.Minimum]]]:
        """The model's `contacts` and `reliance`."""
        outside = {name: n for name, node in nominals.items() if (n := _id(node)) not in given}
        if not outside:
            return frozenset(), frozenset()
        elements = {n: nodes[numbers[0]].getCanonicalNode() for n, numbers in given.items()}
        edges: dict[int, list[tuple[Role, int]]] = {}
        joins = [(n, n) for n in outside.values()]
        pending = list(elements)
        while pending:
            n = pending.pop()
            ends = [(role, _id(end), end) for role, end in self._edges(elements[n])]
            edges[n] = [(role, m) for role, m, _ in ends]
            others = {m: end for _, m, end in ends}
            if elements[n].isDirectlyBlocked():  # it has the neighbours of the one that blocks it
                others[_id(elements[n].getBlocker())] = elements[n].getBlocker()
            joins += [(n, m) for m in others if n not in given and m not in given]
            pending += others.keys() - elements.keys()
            elements.update(others)
        anchored = {n for part in components(joins) if part & set(outside.values()) for n in part}
        classes = cache(lambda n: self._classes(elements[n]))
        reliance = {
            (number, need)
            for n, numbers in given.items()
            if (roles := {role for role, m in edges[n] if m in anchored})
            for name in classes(n)
            for need in self._needs.get(name, ())
            if need.role in roles
            and need.count
            > sum(
                role == need.role and m not in anchored and need.filler in classes(m)
                for role, m in edges[n]
            )
            for number in numbers
        }
        contacts = {(name, classes(n)) for name, n in outside.items() if n in elements}
        return frozenset(contacts), frozenset(reliance)

    def _is_tangled(self, node: Java, given: Collection[int]) -> bool:
        """Counting at a nominal turns anonymous individuals into roots, which others may share."""
        root = JClass(_TABLEAU + "NodeType").NI_NODE
        neighbours = (end for _, end in self._edges(node.getCanonicalNode()))
        return any(each.getNodeType() == root and _id(each) not in given for each in neighbours)


def _forced(facts: Mapping[Fact, bool]) -> frozenset[Fact]:
    return frozenset(fact for fact, is_forced in facts.items() if is_forced)


def _id(node: Java) -> int:
    return int(node.getCanonicalNode().getNodeID())


def _is_certain(retrieval: Java) -> bool:
    return bool(retrieval.getDependencySet().isEmpty())
