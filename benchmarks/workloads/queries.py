"""LUBM's fourteen queries in SPARQL, against the same joins in SQL; the report; and publishing."""

import json
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.answers import RIGHT, Verdict, wrong
from benchmarks.inputs import SOURCE, TARGET, prepared
from benchmarks.migrations import FWDCHAIN, STORE, migration, query
from benchmarks.peers import DRIVERS
from benchmarks.processes import Run
from benchmarks.races import Contender, Race
from benchmarks.workloads.public import lubm_university
from benchmarks.workloads.settings import Settings

VOCABULARY = "http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#"
UNIVERSITY, DEPARTMENT = "http://www.University0.edu", "http://www.Department0.University0.edu"
COURSE = f"?x takesCourse {DEPARTMENT}/GraduateCourse0"
LUBM_QUERIES = [
    ("x", f"?x a GraduateStudent. {COURSE}"),
    (
        "x y z",
        "?x a GraduateStudent. ?y a University. ?z a Department. ?x memberOf ?z."
        " ?z subOrganizationOf ?y. ?x undergraduateDegreeFrom ?y",
    ),
    ("x", f"?x a Publication. ?x publicationAuthor {DEPARTMENT}/AssistantProfessor0"),
    (
        "x n e t",
        f"?x a Professor. ?x worksFor {DEPARTMENT}. ?x name ?n."
        " ?x emailAddress ?e. ?x telephone ?t",
    ),
    ("x", f"?x a Person. ?x memberOf {DEPARTMENT}"),
    ("x", "?x a Student"),
    (
        "x y",
        f"?x a Student. ?y a Course. ?x takesCourse ?y."
        f" {DEPARTMENT}/AssociateProfessor0 teacherOf ?y",
    ),
    (
        "x y z",
        f"?x a Student. ?y a Department. ?x memberOf ?y."
        f" ?y subOrganizationOf {UNIVERSITY}. ?x emailAddress ?z",
    ),
    (
        "x y z",
        "?x a Student. ?y a Faculty. ?z a Course."
        " ?x advisor ?y. ?y teacherOf ?z. ?x takesCourse ?z",
    ),
    ("x", f"?x a Student. {COURSE}"),
    ("x", f"?x a ResearchGroup. ?x subOrganizationOf {UNIVERSITY}"),
    ("x y", f"?x a Chair. ?y a Department. ?x worksFor ?y. ?y subOrganizationOf {UNIVERSITY}"),
    ("x", f"?x a Person. {UNIVERSITY} hasAlumnus ?x"),
    ("x", "?x a UndergraduateStudent"),
]


def as_sparql(selected: str, patterns: str) -> str:
    def term(word: str) -> str:
        return word if word[0] == "?" or word == "a" else f"<{word}>" if ":" in word else f":{word}"

    body = " . ".join(" ".join(map(term, each.split())) for each in patterns.split(". "))
    return f"PREFIX : <{VOCABULARY}> SELECT ?{' ?'.join(selected.split())} {{ {body} }}"


def as_sql(selected: str, patterns: str) -> str:
    """One join over the public views."""
    views, conditions, columns = [], [], dict[str, str]()
    for n, (subject, predicate, value) in enumerate(map(str.split, patterns.split(". "))):
        view, ends = "relations", {"subject": subject, "object": value}
        if predicate in ("name", "emailAddress", "telephone"):
            view, ends = "attributes", {"subject": subject, "value": value}
        ends["property"] = VOCABULARY + predicate
        if predicate == "a":
            view, ends = "instances", {"individual": subject, "class": VOCABULARY + value}
        views.append(f"{view} t{n}")
        for column, term in ((f"t{n}.{name}", term) for name, term in ends.items()):
            same = columns.setdefault(term, column) if term[0] == "?" else f"'{term}'"
            conditions += [f"{column} = {same}"] * (same != column)
    shown = ", ".join(f"{columns['?' + name]} AS {name}" for name in selected.split())
    return f"SELECT {shown} FROM {', '.join(views)} WHERE {' AND '.join(conditions)}"


def sparql(settings: Settings) -> Iterator[Race]:
    for size in map(int, settings.sizes):
        store = _store(size, settings)
        for number, each in enumerate(LUBM_QUERIES, 1):
            sql, text, label = as_sql(*each), as_sparql(*each), f"LUBM-{size}, query {number}"
            expected = sorted(",".join(row) for row in query(store, sql))
            command = [*FWDCHAIN, "query", store, "--format", "csv"]
            prints = partial(_prints, expected)
            yield Race(
                "command",
                size,
                label,
                [
                    Contender("SQL", [*command, sql], prints),
                    Contender("SPARQL", [*command, "--sparql", text], prints, ours=True),
                ],
            )
            rivals = [
                _in_python(store, *pair, len(expected)) for pair in (("sql", sql), ("sparql", text))
            ]
            yield Race("open store", size, label, rivals)


def sharing(settings: Settings) -> Iterator[Race]:
    """The floor is DuckDB writing the three large views as CSV."""
    for size in map(int, settings.sizes):
        store = _store(size, settings)
        views = "FROM relations UNION ALL BY NAME FROM attributes UNION ALL BY NAME FROM instances"
        ((rows,),) = query(store, f"SELECT count(*) FROM ({views})")
        publish = [*FWDCHAIN, "publish", store, "sqlite:///copy.db", "--json"]

        def has_sent(expected: int, run: Run) -> Verdict:
            added = json.loads(run.output)["added"]
            found = sum(added[view] for view in ("instances", "relations", "attributes"))
            return RIGHT if found == expected else wrong(f"{found:,} rows sent")

        def is_exact(run: Run) -> Verdict:
            return RIGHT if ">Exact<" in (run.folder / "r.html").read_text() else wrong("not exact")

        dump = [*FWDCHAIN, "query", store, f"COPY ({views}) TO 'views.csv'", "--format=csv"]
        yield Race(
            "sharing",
            size,
            f"LUBM-{size}",
            [
                Contender("DuckDB, to CSV", dump, partial(_prints, [str(rows)])),
                Contender(
                    "report", [*FWDCHAIN, "report", store, "-o", "r.html"], is_exact, ours=True
                ),
                Contender("publish, to SQLite", publish, partial(has_sent, rows), ours=True),
                Contender(
                    "publish again", publish, partial(has_sent, 0), ours=True, inherits_folder=True
                ),
            ],
        )


def _store(size: int, settings: Settings) -> Path:
    files = lubm_university(settings.folder).copies(size, settings.scratch)
    command = migration([files / SOURCE], files / TARGET, lambda _: RIGHT).command

    def fill(folder: Path) -> None:
        subprocess.run(command, cwd=folder, capture_output=True, check=True)

    return prepared(settings.scratch, f"store-{size}", [files / TARGET], fill) / STORE


def _prints(expected: list[str], run: Run) -> Verdict:
    return RIGHT if sorted(run.output.splitlines()[1:]) == expected else wrong("other rows")


def _in_python(store: Path, language: str, text: str, rows: int) -> Contender:
    """Only the query is charged: the median of five, with every row taken."""
    return Contender(
        {"sql": "store.sql", "sparql": "store.graph().query"}[language],
        [*DRIVERS, "query", json.dumps([str(store), language, text])],
        lambda run: RIGHT if json.loads(run.output)["rows"] == rows else wrong("other rows"),
        lambda run: f"{json.loads(run.output)['seconds'] * 1000:.0f} ms",
        lambda run: run.seconds - json.loads(run.output)["seconds"],
        ours=True,
    )
