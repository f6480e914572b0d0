"""The extended knowledge base as N-Triples: the target as it was given, and all that was added."""

from collections.abc import Iterator

from fwdchain_compilers.owl.vocabulary import NOTHING, OWL, RDF, RDFS, STRING, TYPE
from fwdchain_compilers.programs.transfer import TARGET
from fwdchain_storage.database import Database
from fwdchain_storage.triples import of_ontology

# Rows of subject, predicate, object, datatype and language. A union is a blank node with a list,
# written out for each use, since OWL's mapping to RDF lets no two axioms share one.
_STATEMENTS = f"""
WITH unions AS (
    SELECT *, '_:u' || row_number() OVER (ORDER BY subject, predicate, classes) AS node FROM (
        SELECT individual AS subject, '{TYPE}' AS predicate, classes FROM disjunctions
        UNION ALL
        SELECT class, '{RDFS}subClassOf', superclasses FROM bridge_axioms
        WHERE len(superclasses) > 1)
), cells AS (
    SELECT node, len(classes) AS size, unnest(classes) AS class,
           generate_subscripts(classes, 1) AS place FROM unions
), links(s, p, o) AS (
    SELECT individual, '{TYPE}', class FROM instances
    UNION ALL SELECT * FROM relations
    UNION ALL SELECT value, '{TYPE}', '{OWL}NamedIndividual'
              FROM _target.alias JOIN _store.terms ON id = name WHERE NOT value ^@ '_:'
    UNION ALL SELECT value, '{OWL}sameAs', min(value) OVER (PARTITION BY x) AS least_name
              FROM _target.alias JOIN _store.terms ON id = name QUALIFY value <> least_name
    UNION ALL SELECT class, '{RDFS}subClassOf', coalesce(superclasses[1], '{NOTHING}')
              FROM bridge_axioms WHERE len(superclasses) <= 1 AND superclasses <> [class]
    UNION ALL SELECT subject, predicate, node FROM unions
    UNION ALL SELECT node, '{TYPE}', '{OWL}Class' FROM unions
    UNION ALL SELECT node, '{OWL}unionOf', node || 'c1' FROM unions
    UNION ALL SELECT node || 'c' || place, '{RDF}first', class FROM cells
    UNION ALL SELECT node || 'c' || place, '{RDF}rest',
                     if(place = size, '{RDF}nil', node || 'c' || (place + 1)) FROM cells
)
SELECT s, p, o, '' AS datatype, '' AS language FROM links
UNION SELECT subject, property, value, datatype, coalesce(language, '') FROM attributes
UNION SELECT a.value, b.value, c.value, c.datatype, c.language FROM {of_ontology(TARGET)}
      JOIN _store.terms a ON a.id = s JOIN _store.terms b ON b.id = p
      JOIN _store.terms c ON c.id = o WHERE b.value <> '{OWL}imports'
"""

NTRIPLES_LINE = f"""
if(s ^@ '_:', s, '<' || s || '>') || ' <' || p || '> ' ||
CASE WHEN datatype = '' THEN if(o ^@ '_:', o, '<' || o || '>')
     WHEN language <> '' THEN to_json(o)::VARCHAR || '@' || language
     WHEN datatype = '{STRING}' THEN to_json(o)::VARCHAR
     ELSE to_json(o)::VARCHAR || '^^<' || datatype || '>' END || e' .\\n'
"""


def ntriples(database: Database) -> Iterator[bytes]:
    """Sorted lines, a batch at a time."""
    query = f"SELECT {NTRIPLES_LINE} AS line FROM ({_STATEMENTS}) ORDER BY line"
    for batch in database.stream(query):
        yield "".join(line for (line,) in batch).encode()
