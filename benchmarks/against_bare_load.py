"""A whole migration against DuckDB's bare load of the same N-Triples, which is its floor.

The data is a seeded, larger copy of the department in examples/university. Whole processes are
timed, start-up included, and every migration's answer is checked.
"""

import argparse
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import fwdchain

EXAMPLE = Path(__file__).parents[1] / "examples" / "university"
DEPARTMENT, LABEL = "http://dept.example/", "http://www.w3.org/2000/01/rdf-schema#label"

BARE_LOAD = r"""
import sys, duckdb
database = duckdb.connect(sys.argv[2])
database.execute('''CREATE TEMP TABLE raw AS FROM read_csv(?, delim = ' ', header = false,
                    columns = {s: VARCHAR, p: VARCHAR, o: VARCHAR, dot: VARCHAR})''', [sys.argv[1]])
database.execute('''
    CREATE TABLE terms AS SELECT row_number() OVER ()::INTEGER AS id, term
    FROM (SELECT s AS term FROM raw UNION SELECT p FROM raw UNION SELECT o FROM raw);
    CREATE TABLE triples AS SELECT a.id AS s, b.id AS p, c.id AS o FROM raw
    JOIN terms a ON a.term = s JOIN terms b ON b.term = p JOIN terms c ON c.term = o''')
"""


def triples(people: int) -> Iterator[str]:
    """Three for each person. Everyone teaches or has an advisor, so everyone is an employee."""
    rng = random.Random(0)
    for number in range(people):
        person = f"<{DEPARTMENT}people/p{number}>"
        yield f'{person} <{LABEL}> "Person {number}" .\n'
        yield f'{person} <{DEPARTMENT}ontology#email> "p{number}@dept.example" .\n'
        other = rng.randrange(people // 10) * 10
        if number % 10 < 3:
            yield f"{person} <{DEPARTMENT}ontology#teaches> <{DEPARTMENT}courses/c{other}> .\n"
        else:
            yield f"{person} <{DEPARTMENT}ontology#advisor> <{DEPARTMENT}people/p{other}> .\n"


def seconds(*arguments: str | Path) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=333_340)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    ours, floor = [], []
    with tempfile.TemporaryDirectory() as name:
        data = Path(name) / "people.nt"
        with data.open("w") as file:
            file.writelines(triples(options.people))
        for run in range(options.runs):
            store = data.with_name(f"store{run}.duckdb")
            files = ["--source", EXAMPLE / "department.ttl", data, "--target", EXAMPLE / "hr.ttl"]
            files += ["--mapping", EXAMPLE / "mapping.sssom.tsv", "--store", store]
            ours.append(seconds("-m", "fwdchain", "migrate", *files))
            floor.append(seconds("-c", BARE_LOAD, data, data.with_name(f"bare{run}.duckdb")))
            with fwdchain.open(store) as result:
                ((employees,),) = result.sql("SELECT count(*) FROM instances_of('Employee')")
            if employees != options.people:
                sys.exit(f"Wrong answer: {employees:,} employees, not {options.people:,}")
    migration, load = statistics.median(ours), statistics.median(floor)
    print(f"{3 * options.people:,} triples, median of {options.runs} runs")
    print(f"migration {migration:.1f} s, bare load {load:.1f} s, ratio {migration / load:.1f}")


if __name__ == "__main__":
    main()
