"""One function for each command. Its docstring is the help, and it returns the exit status."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict

from fwdchain import api
from fwdchain.cli.summary import summary_lines
from fwdchain.errors import InconsistentError, InputError
from fwdchain.formats import results
from fwdchain.paths import user_path, user_text

Command = Callable[[Namespace], int]

_UNDECIDED = 3


def migrate(options: Namespace) -> int:
    """Materialise the extended target knowledge base in a DuckDB file."""
    arguments = {
        name: value for name, value in vars(options).items() if name not in ("run", "json")
    }
    try:
        summary = api.migrate(**arguments, progress=True)
    except InconsistentError as error:
        if options.json:
            conflicts = list(map(asdict, error.conflicts))
            print(json.dumps({"inconsistent": error.ontology, "conflicts": conflicts}, indent=2))
        raise
    for warning in summary.warnings:
        print(f"fwdchain: warning: {results.printable(warning)}", file=sys.stderr)
    if options.json:
        print(json.dumps(summary.as_dict(), indent=2))
    else:
        print(*map(results.printable, summary_lines(summary)), sep="\n")
    return 0 if summary.exact else _UNDECIDED


def query(options: Namespace) -> int:
    """Run SQL over a store's views."""
    from fwdchain_storage.reading import Reader

    if options.output:
        with api.open(options.store) as store:
            store.save(options.text, options.output, options.format, raw=options.raw)
    elif options.format == "parquet":
        raise InputError("Parquet is not written to standard output. Name a file with -o.")
    else:
        with closing(Reader(user_path(options.store))) as reader:
            answer = reader.query(user_text(options.text), ())
            results.write(*answer, options.format or "table", sys.stdout, raw=options.raw)
    return 0


def export(options: Namespace) -> int:
    """Write the extended knowledge base as RDF."""
    with api.open(options.store) as store:
        store.export(options.output)
    return 0


def explain(options: Namespace) -> int:
    """Show why an individual is an instance of a class, or what comes closest."""
    with api.open(options.store) as store:
        explanation = store.explain(options.individual, options.name, java_home=options.java_home)
    print(*map(results.printable, str(explanation).split("\n")), sep="\n")
    return {True: 0, False: 1, None: _UNDECIDED}[explanation.entailed]


def rules(options: Namespace) -> int:
    """Print the programs that a migration was compiled to."""
    from fwdchain_storage.reading import Reader

    with closing(Reader(user_path(options.store))) as reader:
        print(*reader.programs(options.format), sep="\n\n")
    return 0
