"""Rules as SQL over integer columns.

Each table has one more column, `stamp`: the step of the evaluation that added the row. No user's
text reaches these statements, since every constant is an integer by the time it is written.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from fwdchain_compilers.datalog.syntax import Atom, Constant, Relation, Rule, Term, Variable


class Catalogue(Protocol):
    def table(self, relation: Relation) -> str: ...

    def encode(self, constant: Constant) -> int: ...


def column_list(relation: Relation) -> str:
    return ", ".join(f'"{column}"' for column in relation.columns)


def select(
    rule: Rule,
    catalogue: Catalogue,
    new: int | None = None,
    seen: int | str = 0,
    *,
    instead: Mapping[int, str] = {},
) -> str:
    """The heads that the rule derives.

    With `new`, one semi-naive variant: that body atom reads only rows stamped after `seen`, and the
    atoms before it only older rows. Over all values of `new`, each combination of rows that
    includes a recent one is joined exactly once. `instead` has other tables for some atoms.
    """
    bindings: dict[Variable, str] = {}

    def value(term: Term) -> str:
        return bindings[term] if isinstance(term, Variable) else str(catalogue.encode(term))

    def match(atom: Atom, alias: str) -> Iterable[str]:
        for column, term in zip(atom.relation.columns, atom.terms, strict=True):
            if isinstance(term, Variable) and term not in bindings:
                bindings[term] = f'{alias}."{column}"'
            else:
                yield f'{alias}."{column}" = {value(term)}'

    tables = []
    conditions: list[str] = []
    for position, atom in enumerate(rule.body):
        tables.append(f"{instead.get(position) or catalogue.table(atom.relation)} t{position}")
        conditions += match(atom, f"t{position}")
        if new is not None and position <= new:
            conditions.append(f"t{position}.stamp {'>' if position == new else '<='} {seen}")
    bound = bindings
    for atom in rule.absent:
        bindings = dict(bound)  # a variable that occurs only here is this atom's own
        matches = " AND ".join(match(atom, "n")) or "true"
        conditions.append(
            f"NOT EXISTS (SELECT 1 FROM {catalogue.table(atom.relation)} n WHERE {matches})"
        )

    sql = f"SELECT {', '.join(map(value, rule.head.terms))} FROM {', '.join(tables)}"
    if conditions:
        sql += f" WHERE {' AND '.join(conditions)}"
    if count := rule.count:
        keys = [term for term in (*count.per, count.at_least) if isinstance(term, Variable)]
        sql += f" GROUP BY {', '.join(map(value, keys))}"
        sql += f" HAVING count(DISTINCT {value(count.counted)}) >= {value(count.at_least)}"
    return sql


def descent(head: Relation, rules: Iterable[Rule], catalogue: Catalogue, seen: int) -> str | None:
    """All that follows from the head's rows after `seen`, each rule using one such row at a time.

    The database iterates by itself, which is far quicker than a statement for each step.
    """
    steps = [
        select(rule, catalogue, instead={position: "reached"})
        for rule in rules
        for position, atom in enumerate(rule.body)
        if atom.relation == head and not rule.count
    ]
    start = f"SELECT {column_list(head)} FROM {catalogue.table(head)} WHERE stamp > {seen}"
    recursion = f"WITH RECURSIVE reached AS ({start} UNION ({' UNION ALL '.join(steps)}))"
    return f"SELECT * FROM ({recursion} FROM reached)" if steps else None


def insert(
    relation: Relation,
    selects: Sequence[str],
    catalogue: Catalogue,
    stamp: int | str,
    *,
    distinct: bool = False,
) -> str:
    """Add those rows of the queries that the relation does not have yet.

    `distinct` promises that the queries give no row twice.
    """
    table, columns = catalogue.table(relation), column_list(relation)
    union = "\n  UNION ALL\n  ".join(selects)
    return (
        f"INSERT INTO {table} SELECT {'' if distinct else 'DISTINCT '}{columns}, {stamp} FROM ("
        f"\n  {union}\n) AS derived({columns}) ANTI JOIN {table} USING ({columns})"
    )
