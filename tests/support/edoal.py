"""The terms of a random network as EDOAL, and random property expressions."""

from tests.support.running import NAMESPACE

_CONNECTIVES = {"ObjectUnionOf": "or", "ObjectIntersectionOf": "and", "ObjectComplementOf": "not"}
_PATHS = {"ObjectInverseOf": "inverse", "Compose": "compose", "Either": "or"}


def alignment(cells):
    """Each cell is two pieces of EDOAL with a relation between them."""
    spelt = (
        f"<Cell><entity1>{a}</entity1><entity2>{b}</entity2><relation>{link.replace('<', '&lt;')}</relation></Cell>"
        for a, link, b in cells
    )
    return "<Alignment>\n" + "\n".join(spelt) + "</Alignment>"


def _named(kind, name):
    iri = "http://www.w3.org/2002/07/owl#Thing" if name == "owl:Thing" else NAMESPACE + name
    return f'<{kind} about="{iri}"/>'


def _restriction(kind, path, rest):
    return f"<Attribute{kind}Restriction><onAttribute>{relation(path)}</onAttribute>{rest}</Attribute{kind}Restriction>"


def expression(term):
    match term:
        case str():
            return _named("Class", term)
        case (keyword, *operands) if word := _CONNECTIVES.get(keyword):
            return f"<Class><{word}>{''.join(map(expression, operands))}</{word}></Class>"
        case ("ObjectSomeValuesFrom" | "ObjectAllValuesFrom" as keyword, role, filler):
            word = "exists" if "Some" in keyword else "all"
            return _restriction("Domain", role, f"<{word}>{expression(filler)}</{word}>")
        case ("ObjectHasValue", role, name):
            return _restriction(
                "Value",
                role,
                f'<comparator resource="equals"/><value>{_named("Instance", name)}</value>',
            )
        case (keyword, count, role, filler):
            word, limit = ("greater", count - 1) if "Min" in keyword else ("lower", count + 1)
            rest = f'<comparator resource="{word}-than"/><value>{limit}</value>'
            return _restriction("Occurence", ("Limit", role, "owl:Thing", filler), rest)


def relation(path):
    match path:
        case str():
            return _named("Relation", path)
        case ("Limit", inner, start, end):
            limits = (
                f"<Relation{side}Restriction><class>{expression(term)}</class></Relation{side}Restriction>"
                for side, term in (("Domain", start), ("CoDomain", end))
            )
            return f"<Relation><and>{relation(inner)}{''.join(limits)}</and></Relation>"
        case (keyword, *operands):
            return f"<Relation><{_PATHS[keyword]}>{''.join(map(relation, operands))}</{_PATHS[keyword]}></Relation>"


def random_path(generator, depth):
    def inner():
        return (
            random_path(generator, depth - 1)
            if depth > 1 and generator.rng.random() < 0.4
            else generator.role()
        )

    def limit():
        return generator.rng.choice([generator.expression(1), generator.name(), "owl:Thing"])

    return generator.pick(
        [
            lambda: ("ObjectInverseOf", inner()),
            lambda: ("Either", inner(), inner()),
            *[lambda: ("Compose", inner(), inner())] * 2,
            *[lambda: ("Limit", inner(), limit(), limit())] * 2,
        ]
    )


def leads_to(path, filler, backwards=False):
    """The class of those from whom the path leads to an instance of the filler."""
    match path:
        case str():
            return (
                "ObjectSomeValuesFrom",
                ("ObjectInverseOf", path) if backwards else path,
                filler,
            )
        case ("ObjectInverseOf", inner):
            return leads_to(inner, filler, not backwards)
        case ("Either", *operands):
            return ("ObjectUnionOf", *(leads_to(each, filler, backwards) for each in operands))
        case ("Compose", first, last):
            first, last = (last, first) if backwards else (first, last)
            return leads_to(first, leads_to(last, filler, backwards), backwards)
        case ("Limit", inner, start, end):
            start, end = (end, start) if backwards else (start, end)
            return (
                "ObjectIntersectionOf",
                start,
                leads_to(inner, ("ObjectIntersectionOf", end, filler), backwards),
            )
