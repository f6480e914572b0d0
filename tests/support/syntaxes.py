"""The terms of a random network as text."""

from tests.support.networks import CLASSES, INDIVIDUALS, ROLES

_PREDICATES = {
    "SubClassOf": "rdfs:subClassOf",
    "EquivalentClasses": "owl:equivalentClass",
    "SubObjectPropertyOf": "rdfs:subPropertyOf",
    "SubDataPropertyOf": "rdfs:subPropertyOf",
    "ObjectPropertyDomain": "rdfs:domain",
    "DisjointObjectProperties": "owl:propertyDisjointWith",
    "SameIndividual": "owl:sameAs",
}


def _atom(term):
    return f":{term}" if isinstance(term, str) and term.isalnum() else str(term)


def functional(term):
    match term:
        case ("HasKey", name, (roles, properties)):
            parts = [" ".join(map(_atom, each)) for each in (roles, properties)]
            return f"HasKey({_atom(name)} ({parts[0]}) ({parts[1]}))"
        case ("ObjectUnionOf" | "ObjectIntersectionOf" as keyword, *operands):
            distinct = list(dict.fromkeys(map(functional, operands))) or ["owl:Nothing"]
            return f"{keyword}({' '.join(distinct)})" if len(distinct) > 1 else distinct[0]
        case ("EquivalentClasses", a, b):
            return f"{functional(('SubClassOf', a, b))} {functional(('SubClassOf', b, a))}"
        case (keyword, *arguments):
            return f"{keyword}({' '.join(map(functional, arguments))})"
    return _atom(term)


def turtle(axioms):
    kinds = {
        "Class": CLASSES,
        "ObjectProperty": ROLES,
        "DatatypeProperty": "pq",
        "NamedIndividual": INDIVIDUALS,
    }
    lines = [f":{name} a owl:{kind} ." for kind, names in kinds.items() for name in names]
    return "\n".join([*lines, *(f"{statement(axiom)} ." for axiom in axioms)])


def statement(axiom):
    match axiom:
        case ("SubObjectPropertyOf", ("ObjectPropertyChain", *steps), role):
            return f"{_node(role)} owl:propertyChainAxiom {_list(steps)}"
        case ("ClassAssertion", expression, individual):
            return f":{individual} a {_node(expression)}"
        case ("ObjectPropertyAssertion" | "DataPropertyAssertion", property, subject, value):
            return f":{subject} :{property} {_atom(value)}"
        case ("NegativeObjectPropertyAssertion", role, subject, value):
            return (
                f"[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :{subject} ;"
                f" owl:assertionProperty :{role} ; owl:targetIndividual :{value}"
            )
        case ("DifferentIndividuals", first, second):
            return f":{first} owl:differentFrom :{second}"
        case ("DifferentIndividuals", *members):
            return f"[] a owl:AllDifferent ; owl:members {_list(members)}"
        case ("HasKey", name, (roles, properties)):
            return f":{name} owl:hasKey {_list(roles + properties)}"
        case (keyword, property):
            return f":{property} a owl:{keyword.replace('Object', '').replace('Data', '')}"
        case (keyword, first, second):
            return f"{_node(first)} {_PREDICATES[keyword]} {_node(second)}"
    raise ValueError(axiom)


def _node(term):
    if not isinstance(term, tuple):
        return _atom(term)
    keyword = term[0].removeprefix("Object").removeprefix("Data")
    predicate = f"owl:{keyword[0].lower()}{keyword[1:]}"
    match keyword, *term[1:]:
        case ("UnionOf" | "IntersectionOf" | "OneOf", *operands):
            return f"[ {predicate} {_list(operands)} ]"
        case ("ComplementOf" | "InverseOf", operand):
            return f"[ {predicate} {_node(operand)} ]"
        case ("typeRestriction", datatype, facet, limit):
            return f"[ owl:onDatatype {datatype} ; owl:withRestrictions ( [ {facet} {limit} ] ) ]"
        case ("HasSelf", role):
            return f"[ owl:onProperty {_node(role)} ; owl:hasSelf true ]"
        case (_, count, role, filler):
            predicate = predicate.replace("Cardinality", "QualifiedCardinality")
            on = "owl:onDataRange" if term[0].startswith("Data") else "owl:onClass"
            return f"[ owl:onProperty {_node(role)} ; {predicate} {count} ; {on} {_node(filler)} ]"
        case (_, role, filler):
            return f"[ owl:onProperty {_node(role)} ; {predicate} {_node(filler)} ]"
    raise ValueError(term)


def _list(terms):
    return f"( {' '.join(map(_node, terms))} )"
