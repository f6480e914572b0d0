"""The words for relations, in all the formats. None means one thing here and another there."""

import html
import re
from collections.abc import Iterable

from fwdchain_compilers.networks.network import Link

_LINKS = {
    Link.EQUAL: """= == ≡ equal equals equivalence equivalent equivalentto equivrelation
                   equivalentclass equivalentproperty same sameas exact exactmatch""",
    # In SKOS the object of broadMatch is the broader one.
    Link.NARROWER: """< <= ⊑ ⊆ subsumed subsumedby subsumedrelation subclassof subpropertyof
                      subclass subproperty broadmatch into""",
    Link.BROADER: """> >= ⊒ ⊇ subsumes subsumerelation superclassof superclass superproperty
                     narrowmatch onto""",
    Link.DISJOINT: """% >< disjoint disjointfrom disjointwith incompatrelation incompatible
                      differentfrom propertydisjointwith""",
    Link.INSTANCE_OF: "instanceof type ∈",
    Link.HAS_INSTANCE: "hasinstance ∋",
}
_OTHERS = {
    "its relation is unknown, so it says nothing": "?",
    "": "compatible closematch relatedmatch related hasdbxref seealso broader narrower nomatch",
}
_MEANINGS = {word: link for link, words in _LINKS.items() for word in words.split()}
_REASONS = {word: reason for reason, words in _OTHERS.items() for word in words.split()}


def key(word: str) -> str:
    """Without its namespace, its Java package, its escapes, or a spreadsheet's leading quote.

    >>> key("skos:exactMatch"), key("fr.example.rel.EquivRelation"), key("&lt;"), key("Same as")
    ('exactmatch', 'equivrelation', '<', 'sameas')
    """
    text = re.sub(r"^<(\w+:.*)>$", r"\1", html.unescape(word).strip())
    if not re.search("[a-zA-Z]$", text):  # or an arrow would pass for > or <
        return text.removeprefix("'")
    return re.sub(r"[\s_-]", "", re.split(r"[#/:.]", text)[-1]).lower()


def is_relation(word: str) -> bool:
    return key(word) in _MEANINGS or key(word) in _REASONS


class Relations(dict[str, Link | None]):
    """What each word means, if anything. No word at all means equivalence."""

    def __init__(self, given: Iterable[tuple[str, str]]) -> None:
        self._meanings = _MEANINGS | {"": Link.EQUAL} | {key(w): Link(link) for w, link in given}

    def __missing__(self, word: str) -> Link | None:
        return self.setdefault(word, self._meanings.get(key(word)))

    def is_changed(self, word: str) -> bool:
        return self[word] != _MEANINGS.get(key(word))


def why_not(word: str) -> str:
    unknown = f"the relation {word} is no bridge rule, unless --relation gives it a meaning"
    return _REASONS.get(key(word)) or unknown
