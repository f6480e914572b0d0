"""What an individual's witness models ask of the edges that the reasoner was not shown.

Counting ties roles together: an at-most restriction on R can merge the fillers of any two of R's
subroles. A *bundle* is a set of roles that are tied in this way, or of data properties.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypeVar

from fwdchain_compilers.graphs import components, successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.normal.clauses import NormalForm, fresh_name
from fwdchain_compilers.owl.axioms import DisjointProperties, DisjointRoles, SubPropertyOf
from fwdchain_compilers.owl.expressions import Role
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.reasoning.reasoner import ABox, Member
from fwdchain_compilers.reasoning.verdict import Verdict, ends

Tied = TypeVar("Tied", Role, str)


@dataclass(frozen=True)
class Demands:
    """The demands of one individual. Most individuals have none."""

    pushes: frozenset[str] = frozenset()  # uncertain classes that say something about neighbours
    limits: frozenset[cl.Maximum] = frozenset()  # hold if there are few enough named neighbours
    needs: frozenset[cl.Minimum | cl.DataMinimum] = frozenset()  # must be met by named neighbours
    ties: frozenset[str] = frozenset()  # bundles whose edges the reasoner must see in any case
    keys: frozenset[cl.Key] = frozenset()  # keys that may apply where the rules did not apply them
    anchored: bool = False  # it may be connected to a nominal
    disturbed: bool = False  # it may have edges or equals that are not certain
    restless: bool = False  # ... in every model found, so that some edge may follow by cases
    weaves: bool = False  # a wanted chain may run through one of its anonymous neighbours


@dataclass(frozen=True)
class Outcome:
    """Where one individual stands once the reasoner has no new fact to give."""

    demands: Demands = Demands()
    disjunctions: frozenset[frozenset[str]] = frozenset()
    doubt: str = ""  # why the reasoner gave no verdict, if it gave none


class Interface:
    """The ways in which a T-box lets one individual affect another."""

    def __init__(
        self, form: NormalForm, wanted_roles: Collection[str], arriving: Collection[str] = ()
    ) -> None:
        """`wanted_roles` must have exact edges; `arriving` classes can come over a bridge."""
        self._arriving = arriving
        self.form = form
        self.wanted_roles = wanted_roles
        self.nominals = frozenset(clause.name for clause in form.of(cl.Singleton))
        self._demands = cache(self._find_demands)
        self._pushing = frozenset(clause.guard for clause in form.of(cl.Universal))
        self._limits = successors((c.guard, c) for c in form.of(cl.Maximum))
        self._data_limits = successors((c.guard, c) for c in form.of(cl.DataMaximum))
        self._needs = successors((c.guard, c) for c in form.of(cl.Minimum))
        self._data_needs = successors((c.guard, c) for c in form.of(cl.DataMinimum))

    @cached_property
    def loud(self) -> frozenset[str]:
        """The classes that a witness is better off without."""
        keyed = (key.guard for key in self.form.of(cl.Key))
        return frozenset({*self._pushing, *self._limits, *self.nominals, *keyed})

    @cached_property
    def bundles(self) -> dict[Role, str]:
        """The bundle of each role that is counted, in either direction."""
        ties = [
            (limit.role, role)
            for limit in self.form.of(cl.Maximum)
            for role in self.form.roles.below(limit.role)
        ]
        return _name_components([*ties, *((~first, ~second) for first, second in ties)])

    @cached_property
    def data_bundles(self) -> dict[str, str]:
        ties = [(limit.property, limit.property) for limit in self.form.of(cl.DataMaximum)]
        ties += [(c.first, c.second) for c in self.form.of(DisjointProperties)]
        ties += [(c.subproperty, c.superproperty) for c in self.form.of(SubPropertyOf)]
        return _name_components(ties)

    @cached_property
    def fragile(self) -> set[str]:
        """The properties for which it matters whether two edges join the same two individuals."""
        pairs = self.form.of(DisjointRoles)
        loops = {clause.property for clause in self.form.of(cl.OnLoop)}
        return loops.union(role.iri for pair in pairs for role in (pair.first, pair.second))

    @cached_property
    def winding(self) -> frozenset[str]:
        """The composite roles with a path that leaves the named individuals and comes back.

        It comes back by a nominal, by a merge, or by going down an anonymous edge and up again.
        """
        roles = self.form.roles
        generated = [roles.above(role) for role in {c.role for c in self.form.of(cl.Minimum)}]

        def winds(property: str) -> bool:
            down = roles.alphabet(Role(property))
            up = {~step for step in down}
            if generated and not down.isdisjoint(self.bundles):
                return True
            if self.nominals:
                return any(edge & (down | up) for edge in generated)
            return any(edge & down and edge & up for edge in generated)

        return frozenset(filter(winds, self.form.probes))

    @cached_property
    def woven(self) -> set[str]:
        """The steps of the wanted chains that are more than transitivity."""
        roles = self.form.roles
        wanted = (Role(property) for property in self.form.probes if property in self.wanted_roles)
        chained = (role for role in wanted if not roles.is_only_transitive(role))
        return {step.iri for role in chained for step in roles.alphabet(role)}

    @cached_property
    def derivable(self) -> frozenset[str]:
        """Every class that an individual can gain."""
        names = {name for clause in self.form.of(cl.Implication) for name in clause.head}
        names.update(clause.filler for clause in self.form.of(cl.Universal))
        names.update(clause.filler for clause in self.form.of(cl.Minimum))
        names.update(clause.head for clause in self.form.of(cl.OnLoop))
        names.update(clause.head for clause in self.form.of(cl.OnValue))
        return frozenset(names.union(self._arriving))

    def outcomes(self, abox: ABox, verdict: Verdict, merged: Collection[int] = ()) -> list[Outcome]:
        """The outcome for each node of an A-box whose entailed facts have all been recorded."""
        possible = successors((f.node, f.name) for f in verdict.possible if isinstance(f, Member))
        disturbed = verdict.tangled.union(merged, *map(ends, verdict.possible))
        restless = verdict.tangled.union(*map(ends, verdict.usual))
        disjunctions = successors(verdict.disjunctions)
        outcomes = []
        for node, certain in enumerate(abox.classes):
            names = frozenset(possible.get(node, ()))
            flags = verdict.anchored, node in disturbed, node in restless
            demands = self._demands(certain, names, *flags)
            outcomes.append(Outcome(demands, frozenset(disjunctions.get(node, ()))))
        return outcomes

    def limits(self, classes: Iterable[str]) -> list[cl.Maximum]:
        return [limit for name in {*classes, THING} for limit in self._limits.get(name, ())]

    def needs(self, classes: Iterable[str]) -> list[cl.Minimum]:
        return [need for name in {*classes, THING} for need in self._needs.get(name, ())]

    def worst_case(self, certain: frozenset[str], reason: str) -> Outcome:
        """The outcome for an individual that has no witness: it may be anything derivable."""
        possible, anchored = self.derivable - certain, bool(self.nominals)
        demands = self._demands(certain, possible, anchored, disturbed=True, restless=True)
        return Outcome(demands, doubt=reason)

    def _find_demands(
        self,
        certain: frozenset[str],
        possible: frozenset[str],
        anchored: bool,
        disturbed: bool,
        restless: bool,
    ) -> Demands:
        active = certain | possible | {THING}
        limits, needs = self.limits(active), self.needs(active)
        data_limits = (limit for name in active for limit in self._data_limits.get(name, ()))
        data_needs = (need for name in active for need in self._data_needs.get(name, ()))
        tight = {self.bundles[limit.role] for limit in limits}
        tight.update(self.data_bundles[limit.property] for limit in data_limits)
        tight.update(self.data_bundles[pair.first] for pair in self.form.of(DisjointProperties))

        ties = set(tight) if disturbed or certain & self.nominals else set()
        if disturbed:  # a neighbour may be counting on this individual to be distinct from another
            ties.update(self._counted_on)
        weaves = restless or any(
            role.iri in self.woven and bool(self.winding)
            for need in needs
            for role in self.form.roles.above(need.role)
        )
        return Demands(
            pushes=possible & self._pushing,
            limits=frozenset(
                limit
                for limit in limits
                if not (limit.count == 1 and limit.filler == THING and limit.guard not in possible)
            ),
            needs=frozenset(
                [need for need in needs if self.bundles.get(need.role) in tight]
                + [need for need in data_needs if self.data_bundles.get(need.property) in tight]
            ),
            ties=frozenset(ties),
            keys=frozenset(
                key
                for key in self.form.of(cl.Key)
                if key.guard in possible or (disturbed and key.guard in active)
            ),
            anchored=anchored,
            disturbed=disturbed,
            restless=restless and bool(self.wanted_roles),
            weaves=bool(self.woven) and (weaves or anchored),
        )

    @cached_property
    def _counted_on(self) -> set[str]:
        wide = (need.role for need in self.form.of(cl.Minimum) if need.count > 1)
        return {self.bundles[~role] for role in wide if role in self.bundles}


def _name_components(ties: Iterable[tuple[Tied, Tied]]) -> dict[Tied, str]:
    names = {}
    for bundle in components(ties):
        names.update(dict.fromkeys(bundle, fresh_name("bundle", min(bundle))))
    return names
