"""`query --sparql`."""

import logging
import sys
from argparse import Namespace
from io import TextIOWrapper

from fwdchain.formats import output, results
from fwdchain.formats.files import suffix_of
from fwdchain.formats.rdf import writing
from fwdchain.paths import user_path, user_text
from fwdchain.sparql.answers import Asked
from fwdchain_storage.reading import Reader


def run(reader: Reader, options: Namespace) -> None:
    """Triples are written as RDF, unless a format of tables is asked for."""
    logging.getLogger("rdflib").setLevel(logging.ERROR)  # it warns of each ill-typed literal
    asked, path = (
        Asked(reader, user_text(options.text)),
        options.output and user_path(options.output),
    )
    is_table = options.format or (path and suffix_of(path) in (".csv", ".json", ".parquet", ".txt"))
    is_rdf = asked.gives_triples and not is_table
    if not path:
        if is_rdf:
            writing.write(asked.triples(), sys.stdout.buffer, "nt", {})
        else:
            results.write(*asked.table(), options.format or "table", sys.stdout, raw=options.raw)
        return
    output.refuse_store(path, reader)
    format = writing.format_for(path, None) if is_rdf else results.format_for(path, options.format)
    if format == "parquet":
        with output.replacing(path) as draft:
            reader.write_rows(*asked.table(), draft)
        return
    with output.writing(path) as file:
        if is_rdf:
            writing.write(asked.triples(), file, format, reader.prefixes())
        else:
            with TextIOWrapper(file, "utf-8", newline="") as text:
                results.write(*asked.table(), format, text, raw=options.raw)
