"""Blank nodes are negative here, and ground terms positive."""

from itertools import permutations
from random import Random

import pytest

from fwdchain_compilers.blank_nodes import locate, match
from fwdchain_compilers.graphs import components

P, Q, FIRST, REST, NIL = range(1, 6)
APART = 10**7


def blanks(triples):
    return list(dict.fromkeys(term for triple in triples for term in triple if term < 0))


def renamed(triples, names):
    return [tuple(names.get(term, term) for term in triple) for triple in triples]


def copy(triples, random=None):
    """With other blank nodes, and shuffled if `random` is given."""
    triples = random.sample(triples, len(triples)) if random else triples
    return renamed(triples, {node: -APART - i for i, node in enumerate(blanks(triples))})


def changed(old, new, random=None):
    new = copy(new, random)
    found = match(old, new, blanks(old), blanks(new))
    assert len(set(found.values())) == len(found)
    assert set(found) <= set(blanks(new)) and set(found.values()) <= set(blanks(old))
    return len(set(old) ^ set(renamed(new, found)))


def located(pattern, graph):
    pattern = copy(pattern)
    found = locate(pattern, graph, blanks(pattern), blanks(graph))
    assert len(set(found.values())) == len(found)
    touched = [triple for triple in pattern if found.keys() & triple]
    assert set(renamed(touched, found)) <= set(graph)
    return set(renamed(touched, found))


def cycle(first, size):
    return [(-first - i, P, -first - (i + 1) % size) for i in range(size)]


def rdf_list(items, first=1):
    cells = [*range(-first, -first - len(items), -1), NIL]
    return [
        t
        for i, x in enumerate(items)
        for t in [(cells[i], FIRST, x), (cells[i], REST, cells[i + 1])]
    ]


def hub(size):
    return [t for i in range(2, size + 2) for t in [(-1, P, -i), (-i, Q, 9)]]


def grid(side):
    right = [(-i - 1, P, -i - 2) for i in range(side**2) if (i + 1) % side]
    return right + [(-i - 1, P, -i - 1 - side) for i in range(side**2 - side)]


def forest(random, size, reach=4):
    triples = [(-i, Q, random.choice([8, 9])) for i in range(1, size) if random.random() < 0.3]
    for i in range(2, size):
        if random.random() < 0.95:
            edge = (-random.randrange(max(1, i - reach), i), P, -i)
            triples.append(edge[:: random.choice([1, 1, -1])])
    return triples


def tangle(random, nodes, size):
    terms = [*range(-nodes, 0), 9]
    triples = [
        (random.choice(terms), random.choice([P, Q]), random.choice(terms)) for _ in range(size)
    ]
    return [triple for triple in triples if min(triple) < 0]


def test_the_same_order_changes_nothing_however_symmetric():
    random = Random(0)
    regular = [
        (-i - 1, P, -j - 1) for _ in range(3) for i, j in enumerate(random.sample(range(40), 40))
    ]
    for graph in ([], regular, cycle(1, 3) + cycle(4, 6) + cycle(10, 3)):
        assert changed(graph, graph) == 0


@pytest.mark.parametrize("seed", range(30))
def test_shuffling_changes_nothing(seed):
    random = Random(seed)
    tree = forest(random, 100)
    twins = [t for k in range(3) for t in renamed(tree, {n: n - 100 * k for n in blanks(tree)})]
    for graph in (
        twins,
        twins + [(-999, P, node) for node in blanks(twins) if node % 100 == 50],
        rdf_list([9] * 30 + [8] + [9] * 31) + rdf_list([9] * 31 + [8] + [9] * 30, 100),
        cycle(1, 3) + cycle(4, 6) + cycle(10, 3),
        grid(12),
        tangle(random, 60, 100) * 2,
    ):
        assert changed(graph, graph, random) == 0


@pytest.mark.parametrize("seed", range(10))
def test_a_local_edit_changes_little(seed):
    random = Random(seed)
    for graph in (
        forest(random, 1000),
        forest(random, 1000, reach=1000),
        tangle(random, 1000, 2000),
        rdf_list([9] * 1000),
        hub(1000),
    ):
        edited = [*graph, (random.choice(blanks(graph)), Q, 7)]
        edited.remove(random.choice(graph))
        assert changed(graph, edited) <= 12
        assert changed(graph, edited, random) <= 12


@pytest.mark.parametrize("seed", range(5))
def test_a_list_of_one_item_that_is_cut_is_not_shredded(seed):
    random, graph = Random(seed), rdf_list([9] * 1000)
    assert changed(graph, random.sample(graph, len(graph) - 10), random) <= 30


def test_a_hub_is_not_taken_for_a_leaf_with_its_attributes():
    assert changed(hub(100), [*hub(100)[:-1], (-1, Q, 7)]) == 2


def test_a_node_keeps_its_partner_when_one_attribute_changes():
    def records(stamp):
        return [(-i, p, o) for i in range(1, 101) for p, o in [(P, 9), (Q, 100 + i), (NIL, stamp)]]

    assert changed(records(7), [(-500, P, 9), *records(8)], Random(0)) == 201


def test_an_item_put_into_a_list_changes_its_neighbours_only():
    assert changed(rdf_list(range(10, 60)), rdf_list([*range(10, 30), 9, *range(30, 60)])) == 4


@pytest.mark.timeout(60)
@pytest.mark.parametrize("build", [lambda: rdf_list([9] * 20_000), lambda: hub(20_000)])
def test_large_symmetric_graphs_are_not_quadratic(build):
    graph = build()
    assert changed(graph, graph, Random(0)) == 0
    assert changed(graph, [*graph, (-1, Q, 7)], Random(0)) == 1
    assert located(graph, [*graph, (-1, Q, 7)]) == set(graph)


@pytest.mark.parametrize(
    ("pattern", "graph", "expected"),
    [
        ([(-1, P, 9)], [(-1, P, 9), (-2, P, 9), (-3, P, 9), (-3, Q, 9)], {(-2, P, 9)}),
        ([(-1, P, 9), (-2, P, 9)], [(-1, P, 9)], {(-1, P, 9)}),
        ([(-1, P, 9)], [(-1, P, 9), (-1, Q, 7)], {(-1, P, 9)}),
        ([(-1, P, 9)], [(-1, P, 9), (-1, Q, 7), (-2, P, 9), (-2, Q, 8)], set()),
        ([(-1, P, -2), (-2, Q, 9)], [(-1, P, -2), (-2, Q, 8)], set()),
        (cycle(1, 6), cycle(1, 3) + cycle(4, 3), set()),
        (cycle(1, 3), [*cycle(1, 3), (-1, Q, 9)], set(cycle(1, 3))),
        (hub(30), hub(31), set()),
    ],
)
def test_a_component_is_located_whole_or_not_at_all(pattern, graph, expected):
    assert located(pattern, graph) == expected


def test_a_search_that_runs_out_locates_nothing():
    nested = [t for i in range(2, 14) for t in [(-1, P, -i), (-i, Q, -i - 20)]]
    assert located(nested, [*nested, (-1, Q, 7)]) == set()


def pieces(triples):
    found = components((s if s < 0 else o, o if o < 0 else s) for s, _, o in triples)
    return [{triple for triple in triples if nodes & set(triple)} for nodes in found]


@pytest.mark.parametrize("seed", range(10))
def test_locate_agrees_with_trying_every_map(seed):
    random = Random(seed)
    for _ in range(100):
        graph = tangle(random, 6, random.randrange(3, 12))
        whole = pieces(tangle(random, 3, 3) + graph[:1])
        assert located(random.sample(graph, len(graph)), graph) == set(graph)
        for pattern in map(sorted, whole):
            nodes = blanks(pattern)
            maps = (
                dict(zip(nodes, p, strict=True)) for p in permutations(blanks(graph), len(nodes))
            )
            images = [set(renamed(pattern, names)) for names in maps]
            present = {frozenset(image) for image in images if image <= set(graph)}
            exact = [image for image in present if image in pieces(graph)]
            assert located(pattern, graph) in (
                exact or (list(present) if len(present) == 1 else [set()])
            )
