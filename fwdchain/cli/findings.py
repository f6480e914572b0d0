"""What `check`, `ask` and `repair` found, for people."""

from collections.abc import Iterator, Sequence

from fwdchain.cli.summary import MOST_SKIPPED, short_names, skipped_line
from fwdchain.networks.results import Answers, Cause, Check, Repair
from fwdchain.summary import Skipped
from fwdchain_compilers.owl.vocabulary import THING

_WORDS = {True: "yes", False: "no", None: "undecided"}
_MOST_CAUSES = 20
_MOST_NAMES = 10


def check_lines(check: Check) -> Iterator[str]:
    verdict = {True: "consistent", False: "inconsistent", None: "not proved consistent"}
    yield f"Under {check.semantics}, the network is {verdict[check.consistent]}."
    if check.holes:
        yield f"Holes          {', '.join(check.holes)}"
    if check.consistent is not False:
        own = len(check.already_unsatisfiable)
        already = f", of which {own:,} already in their own ontology" if own else ""
        yield f"Unsatisfiable  {len(check.unsatisfiable):,}{already}"
    if check.undecided:
        yield f"Undecided      {_some(check.undecided)}: HermiT ran out of time or memory"
    yield from skipped_lines(check.skipped)
    for cause in check.causes[:_MOST_CAUSES]:
        yield from ("", *_cause_lines(cause))
    if len(check.causes) > _MOST_CAUSES:
        yield from ("", f"And {len(check.causes) - _MOST_CAUSES:,} more causes (see --json).")


def _cause_lines(cause: Cause) -> Iterator[str]:
    if cause.root == THING:
        yield f"{cause.ontology} has no model:" if not cause.rows else "There is no model:"
    else:
        yield f"{cause.root} is unsatisfiable{'' if cause.rows else ' without the mapping'}:"
    yield from (f"  row    {step}" for step in cause.rows)
    yield from (f"  axiom  {step}" for step in cause.axioms)
    if cause.derived:
        yield f"  and so are {_some(cause.derived)}"


def answer_lines(answers: Answers) -> Iterator[str]:
    for each in answers.answers:
        if each.instances is None:
            yield f"{_WORDS[each.entailed]:<10} {each.axiom}"
        else:
            count = f"{len(each.instances):,}" + ("" if each.entailed else " or more")
            yield f"{count:<10} {each.axiom}"
            yield from (f"  {name}" for name in each.instances)


def repair_lines(repair: Repair) -> Iterator[str]:
    verdict = "coherent" if repair.exact else "not proved coherent, as HermiT ran out of budget"
    yield f"Wrote {', '.join(repair.files)}: {verdict}."
    yield f"Rows           {repair.kept:,} kept, {len(repair.dropped):,} dropped"
    for each in repair.dropped:
        yield f"  {each.row}  [{each.confidence:g}; {each.location}]: {each.reason}"
    yield from skipped_lines(repair.skipped)
    if repair.dropped:
        yield from ("", "A repair often drops right rows. Look at each before you use the result.")


def skipped_lines(skipped: Sequence[Skipped]) -> Iterator[str]:
    if skipped:
        yield f"Skipped        {len(skipped):,}" + " (see --json)" * (len(skipped) > MOST_SKIPPED)
    yield from map(skipped_line, skipped[:MOST_SKIPPED])


def _some(iris: Sequence[str]) -> str:
    more = f" and {len(iris) - _MOST_NAMES:,} more" if len(iris) > _MOST_NAMES else ""
    return ", ".join(short_names(iris)[:_MOST_NAMES]) + more
