"""Semi-naive evaluation, with equality through representatives.

The invariant: every rule has been applied to all combinations of rows stamped at or before its
`seen` step. Whatever adds rows, be it a rule, a merge or the caller, stamps them with a later step,
so one loop serves the first run and every run after it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from fwdchain_compilers.datalog import sql
from fwdchain_compilers.datalog.syntax import Relation, Rule
from fwdchain_compilers.graphs import successors
from fwdchain_storage import transitivity
from fwdchain_storage.tables import Scope

_LONG_RECURSION = 8  # rounds


class Fixpoint:
    def __init__(self, scope: Scope, rules: Sequence[Rule]) -> None:
        self._scope = scope
        self._rules = successors((r.head.relation, r) for r in rules if not r.is_transitivity)
        self._seen = dict.fromkeys(self._rules, 0)  # the rules of one head are applied together
        self._closed = {rule: 0 for rule in rules if rule.is_transitivity}
        heads = {rule.head.relation for rule in rules}
        for rule in rules:
            if any(atom.relation in heads for atom in rule.absent):
                raise ValueError(f"{rule.name} negates a relation of its own stratum")

    def run(self) -> None:
        """Apply the rules until nothing is new."""
        for round in count(1):
            added = self._merge() + sum(map(self._derive, self._rules))
            added += sum(map(self._close, self._closed))
            self._scope.tables.rounds += 1
            if not added:
                return
            if round % _LONG_RECURSION == 0 and self._scope.database.recurses:
                for head in self._rules:
                    self._descend(head)

    def apply_once(self) -> None:
        """For rules that do not feed each other. No individuals are merged."""
        for head in self._rules:
            self._derive(head)

    def _derive(self, head: Relation) -> int:
        seen = self._seen[head]
        variants = [query for rule in self._rules[head] for query in self._variants(rule, seen)]
        self._seen[head] = next(self._scope.tables.clock)
        return self._scope.add_selected(head, *variants) if variants else 0

    def _descend(self, head: Relation) -> None:
        """Run ahead along a long recursion. The rules still get to see what this adds."""
        scope, seen = self._scope, self._seen[head]
        if scope.changed_since(seen, head):
            live = (r for r in self._rules[head] if all(scope.has_rows(a.relation) for a in r.body))
            if query := sql.descent(head, live, scope, seen):
                scope.add_selected(head, query, distinct=True)

    def _close(self, rule: Rule) -> int:
        """Apply a transitivity rule: as any other while that is cheap, and else all the way."""
        scope, seen = self._scope, self._closed[rule]
        edges, labels = rule.head.relation, rule.body[0].relation
        variants = list(self._variants(rule, seen))
        self._closed[rule] = next(scope.tables.clock)
        if not variants:
            return 0
        if not (scope.database.recurses and transitivity.crowded(scope, edges, labels, seen)):
            return scope.add_selected(edges, *variants)
        added = transitivity.close(scope, edges, labels)
        self._closed[rule] = next(scope.tables.clock)
        return added

    def _variants(self, rule: Rule, seen: int) -> Iterator[str]:
        """The queries that can find something new, judging by the tables' stamps alone."""
        body = [self._scope.stamps(atom.relation) for atom in rule.body]
        if not all(stamps.last for stamps in body):
            return
        rule = replace(
            rule, absent=tuple(a for a in rule.absent if self._scope.has_rows(a.relation))
        )
        for position, stamps in enumerate(body):
            if stamps.last <= seen:
                continue
            if rule.count or not seen:
                yield sql.select(rule, self._scope)
                return
            yield sql.select(rule, self._scope, position, seen)
            if stamps.first > seen:  # it has no old rows, which every later variant would need
                return

    def _merge(self) -> int:
        """Replace individuals that a merging relation equates by the least among them."""
        scope = self._scope
        pairs = []
        for relation in scope.filled():
            stamps = scope.stamps(relation)
            if relation.merging and stamps.last > stamps.merged:
                stamps.merged = stamps.last
                *others, last = (f'"{column}"' for column in relation.columns)
                table, key = scope.table(relation), ", ".join(others)
                least = f"SELECT {key}, min({last}) AS m FROM {table} GROUP BY {key}"
                pairs.append(
                    f"""SELECT DISTINCT {last}, m FROM {table} JOIN ({least}) USING ({key})
                        WHERE {last} <> m"""
                )
        if not (pairs and scope.database.equate(pairs)):
            return 0
        for relation in scope.filled():
            if relation.individuals:
                self._rewrite(relation)
        return 1

    def _rewrite(self, relation: Relation) -> None:
        table = self._scope.table(relation)
        stale = " OR ".join(f"{c} IN (SELECT old FROM merges)" for c in relation.individuals)
        columns = ", ".join(
            f"coalesce((SELECT min(new) FROM merges WHERE old = {column}), {column})"
            if column in relation.individuals
            else f'"{column}"'
            for column in relation.columns
        )
        self._scope.add_selected(relation, f"SELECT {columns} FROM {table} WHERE {stale}")
        self._scope.database.execute(f"DELETE FROM {table} WHERE {stale}")
