"""The engine's SQL, which is written for DuckDB, in Spark's dialect. sqlglot does most of it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any

import sqlglot
from sqlglot import exp

from fwdchain_storage.ntriples import without_backtracking


def parse(sql: str, parameters: Sequence[object] = ()) -> list[Any]:
    """Each parameter becomes a literal, which either dialect then escapes."""
    numbers, tokens = count(1), sqlglot.tokenize(sql, "duckdb") if parameters else []
    for token in reversed([t for t in tokens if t.token_type is sqlglot.TokenType.PLACEHOLDER]):
        sql = f"{sql[: token.start]}${len(parameters) + 1 - next(numbers)}{sql[token.end + 1 :]}"
    statements = [each for each in sqlglot.parse(sql, "duckdb") if each]
    for place in (each for tree in statements for each in list(tree.find_all(exp.Placeholder))):
        value = parameters[int(place.name) - 1]
        is_float = isinstance(value, float)  # which may be infinite
        place.replace(
            exp.cast(exp.Literal.string(value), "DOUBLE") if is_float else exp.convert(value)
        )
    return statements


def key_of(table: Any) -> str:
    """Such as `_source.type`, for a table or for a table with its columns."""
    table = table.this if isinstance(table, exp.Schema) else table
    return ".".join(filter(None, (table.db, table.name)))


def tables_in(query: Any) -> list[Any]:
    own = {each.alias for each in query.find_all(exp.CTE)}
    return [each for each in query.find_all(exp.Table) if key_of(each) not in own]


def only_for_duckdb(query: Any) -> Iterator[Any]:
    """The subqueries that unpack a list from Python, or that number a table's rows."""
    for select in list(query.find_all(exp.Select)):
        has_rowid = any(each.unalias().name == "rowid" for each in select.expressions)
        is_list = not select.args.get("from_") and select.find(exp.Explode, exp.Unnest)
        if has_rowid or is_list:
            yield select


def put(table: Any, source: Any) -> None:
    """Let a subquery or another table stand where the table stood, under the table's name."""
    source.set("alias", table.args.get("alias") or exp.TableAlias(this=table.this.copy()))
    source.set("joins", table.args.get("joins"))
    table.replace(source)


def for_spark(query: Any) -> str:
    for node in reversed(list(query.walk())):
        if rewrite := _REWRITES.get(type(node)):
            node.replace(rewrite(node))
    text: str = query.sql("spark", copy=False, unsupported_level=sqlglot.ErrorLevel.RAISE)
    return text


def _slice(node: Any) -> Any:
    """Of a text, from a place counted from 1, to the end or a place counted back from it."""
    (bounds,) = node.expressions
    start, end = bounds.this, bounds.expression
    if end is None:
        return exp.Substring(this=node.this, start=start)
    length = exp.func("length", node.this.copy()) + exp.paren(end) - exp.paren(start.copy()) + 2
    return exp.Substring(this=node.this, start=start, length=length)


def _full_match(node: Any) -> Any:
    pattern = rf"\A(?:{without_backtracking(node.expression.name)})\z"
    return exp.paren(exp.RegexpLike(this=node.this, expression=exp.Literal.string(pattern)))


def _plain(node: Any) -> Any:
    node.set("materialized", None)
    return node


_REWRITES: dict[type, Callable[[Any], Any]] = {
    exp.Bracket: _slice,
    exp.CTE: _plain,
    exp.RegexpFullMatch: _full_match,
    exp.Sign: lambda node: exp.cast(node.copy(), "BIGINT"),
}
