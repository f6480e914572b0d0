"""Which existentials the named neighbours leave unmet, for anyone of a profile."""

from collections.abc import Iterator

from fwdchain_compilers.datalog.syntax import Atom, relation, rule, variables
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.normal.clauses import NormalForm
from fwdchain_compilers.programs.facts import PROFILE, TYPE, Directed, Way

SOME = Directed("some guard role filler number")
FILLED = relation("filled x number")
WANTING = relation("wanting profile guard")

x, y, A, B, N, P, R = variables("x y A B N P R")

STRATA = (
    tuple(
        rule(
            f"filled{way.value}",
            FILLED(x, N),
            TYPE(x, A),
            SOME[way](A, R, B, N),
            way.edge(x, R, y),
            TYPE(y, B),
        )
        for way in Way
    ),
    tuple(
        rule(
            f"wanting{way.value}",
            WANTING(P, A),
            PROFILE(x, P),
            TYPE(x, A),
            SOME[way](A, R, B, N),
            absent=[FILLED(x, N)],
        )
        for way in Way
    ),
)


def existential_rows(form: NormalForm) -> Iterator[Atom]:
    for number, need in enumerate(form.of(cl.Minimum)):
        if need.count == 1:
            yield SOME.row(need.guard, need.role, need.filler, number)
