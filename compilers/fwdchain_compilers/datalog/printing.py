"""Programs as text: as Datalog to read, as the SQL that runs, and as a pyDatalog program."""

import json
import re
from collections.abc import Callable, Iterator, Mapping

from fwdchain_compilers.datalog import sql
from fwdchain_compilers.datalog.syntax import Atom, Program, Relation, Rule, Term, Variable
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.owl.manchester import show


def in_use(program: Program, has_rows: Callable[[Relation], bool]) -> Program:
    """The program without the rules that never fired, as some table that they read is empty."""
    rules = (rule for rule in program.rules if all(has_rows(atom.relation) for atom in rule.body))
    return Program(tuple(rules), program.rows)


def as_datalog(program: Program, meanings: Mapping[str, str]) -> str:
    """
    >>> from fwdchain_compilers.datalog.syntax import relation, rule, variables
    >>> x, y = variables("x y")
    >>> edge = relation("edge x y")
    >>> print(as_datalog(Program((rule("sym", edge(y, x), edge(x, y)),)), {}))
    edge(?y, ?x) :- edge(?x, ?y).  % sym
    """

    def term(value: Term) -> str:
        match value:
            case Variable(name):
                return f"?{name}"
            case str():
                return value if value.startswith("#") else f"<{value}>"
            case Literal():
                return show(value)
        return str(value)

    def atom(value: Atom) -> str:
        scope = f"{value.relation.scope}." if value.relation.scope else ""
        return f"{scope}{value.relation.name}({', '.join(map(term, value.terms))})"

    lines = []
    for rule in program.rules:
        body = [*map(atom, rule.body), *(f"not {atom(each)}" for each in rule.absent)]
        if count := rule.count:
            per = ", ".join(map(term, count.per))
            body.append(f"count({term(count.counted)} per {per}) >= {term(count.at_least)}")
        lines.append(
            _remark(f"{atom(rule.head)} :- {', '.join(body)}.", "%", rule.name, rule.origin)
        )
    lines += [f"% {_equality(relation)}" for relation in _merging(program)]
    lines += [_remark(f"{atom(row.atom)}.", "%", row.origin) for row in program.rows]
    return "\n".join([*lines, *_legend(program, meanings, "%")])


def as_sql(program: Program, catalogue: sql.Catalogue) -> str:
    """Each rule as the statement that one step of the semi-naive evaluation runs for it."""
    statements = []
    for rule in program.rules:
        positions = [None] if rule.count else range(len(rule.body))
        variants = [sql.select(rule, catalogue, new, "$seen") for new in positions]
        statement = sql.insert(rule.head.relation, variants, catalogue, "$step")
        statements.append(f"{_remark('', '--', rule.name, rule.origin).strip()}\n{statement};")
    return "\n\n".join(statements)


def as_pydatalog(program: Program, scope: str, meanings: Mapping[str, str]) -> str:
    """Clauses for `pyDatalog.load`. Merging relations derive `equal`; nothing is rewritten."""

    def term(value: Term) -> str:
        match value:
            case Variable(name):
                return name if name.isupper() else f"V{name}"
            case Literal(text, datatype, language):
                return json.dumps(f'"{text}"' + (f"@{language}" if language else f"^^{datatype}"))
        return json.dumps(value)

    def atom(value: Atom) -> str:
        name = f"{value.relation.scope or scope}_{value.relation.name}"
        return f"{name}({', '.join(map(term, value.terms))})"

    lines = [_remark(f"+{atom(row.atom)}", "#", row.origin) for row in program.rows]
    for rule in program.rules:
        helper = re.sub(r"\W", "_", f"{scope}_{rule.name}")
        lines += [_remark(c, "#", rule.name) for c in _pydatalog_clauses(rule, helper, atom, term)]
    for relation in _merging(program):
        key = [Variable(f"K{position}") for position in range(len(relation.columns) - 1)]
        first, second = (atom(relation(*key, Variable(name))) for name in "XY")
        lines.append(f"{scope}_equal(X, Y) <= {first} & {second}")
    return "\n".join([*lines, *_legend(program, meanings, "#")])


def _pydatalog_clauses(
    rule: Rule, helper: str, atom: Callable[[Atom], str], term: Callable[[Term], str]
) -> Iterator[str]:
    body = list(map(atom, rule.body))
    bound = {each for positive in rule.body for each in positive.terms}
    for number, absent in enumerate(rule.absent):  # pyDatalog negates only ground atoms
        shared = [term(t) for t in absent.terms if t in bound or not isinstance(t, Variable)]
        projection = f"{helper}_has{number}({', '.join(shared or ['0'])})"
        yield f"{projection} <= {atom(absent)}"
        body.append(f"~{projection}")
    conditions = " & ".join(body)
    if not (count := rule.count):
        yield f"{atom(rule.head)} <= {conditions}"
        return
    # At least n values: an ascending chain of n. Unlike an aggregate, this may be recursive.
    key = ", ".join(map(term, (*count.per, count.at_least)))
    value = term(count.counted)
    yield f"{helper}_value({key}, {value}) <= {conditions}"
    yield f"{helper}_rank({key}, {value}, 1) <= {helper}_value({key}, {value})"
    yield (
        f"{helper}_rank({key}, {value}, Next) <= {helper}_rank({key}, Before, Rank)"
        f" & {helper}_value({key}, {value}) & (Before < {value}) & (Next == Rank + 1)"
    )
    yield (
        f"{atom(rule.head)} <= {helper}_rank({key}, {value}, Rank)"
        f" & (Rank >= {term(count.at_least)})"
    )


def _merging(program: Program) -> list[Relation]:
    heads = dict.fromkeys(rule.head.relation for rule in program.rules)
    return [relation for relation in heads if relation.merging]


def _equality(relation: Relation) -> str:
    *key, last = relation.columns
    return f"Rows of {relation.name} that agree on {', '.join(key)} name one individual in {last}."


def _legend(program: Program, meanings: Mapping[str, str], mark: str) -> list[str]:
    used = {term for row in program.rows for term in row.atom.terms}
    return [
        _remark("", mark, name, text).strip() for name, text in meanings.items() if name in used
    ]


def _remark(line: str, mark: str, *remarks: str) -> str:
    """A remark may quote users' text, which must not end the comment."""
    text = " ".join(": ".join(filter(None, remarks)).split())
    return f"{line}  {mark} {text}" if text else line
