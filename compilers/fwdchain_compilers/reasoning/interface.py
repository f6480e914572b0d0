"""The ways in which a T-box lets one individual affect another.

Counting ties roles together: an at-most restriction on R can merge the fillers of any two of R's
subroles. A *bundle* is a set of roles that are tied in this way, or of data properties.
"""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import TypeVar

from fwdchain_compilers.graphs import components, successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.normal.clauses import NormalForm, fresh_name
from fwdchain_compilers.owl.axioms import DisjointProperties, DisjointRoles, SubPropertyOf
from fwdchain_compilers.owl.expressions import Role
from fwdchain_compilers.owl.vocabulary import THING

Tied = TypeVar("Tied", Role, str)


class Interface:
    def __init__(
        self,
        form: NormalForm,
        classes: Collection[str],
        wanted_roles: Collection[str],
        arriving: Collection[str] = (),
    ) -> None:
        """`wanted_roles` must have exact edges; `arriving` classes can come over a bridge."""
        self._classes = classes
        self._arriving = arriving
        self.form = form
        self.wanted_roles = wanted_roles
        self.nominals = frozenset(clause.name for clause in form.of(cl.Singleton))
        self._universals = successors((c.guard, c) for c in form.of(cl.Universal))
        self._limits = successors((c.guard, c) for c in form.of(cl.Maximum))
        self._data_limits = successors((c.guard, c) for c in form.of(cl.DataMaximum))
        self._needs = successors((c.guard, c) for c in form.of(cl.Minimum))
        self._data_needs = successors((c.guard, c) for c in form.of(cl.DataMinimum))

    @cached_property
    def loud(self) -> frozenset[str]:
        """The classes that a witness is better off without."""
        keyed = (key.guard for key in self.form.of(cl.Key))
        return frozenset({*self._universals, *self._limits, *self.nominals, *keyed})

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
    def steps(self) -> set[str]:
        """The properties that a path of a wanted composite role can take."""
        wanted = (Role(property) for property in self.form.probes if property in self.wanted_roles)
        return {step.iri for role in wanted for step in self.form.roles.alphabet(role)}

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
        if any(self.form.of(shape) for shape in (cl.Maximum, cl.Singleton, cl.Key)):
            names.update(self._classes, self.loud)  # it may turn out equal to anyone
            names.update(self._needs, self._data_needs, self._data_limits)
        return frozenset(names.union(self._arriving))

    @cached_property
    def fillers(self) -> frozenset[str]:
        """The classes that one individual can require of another."""
        shapes = (cl.Universal, cl.Minimum, cl.Maximum)
        return self.nominals.union(c.filler for c in self.form.clauses if isinstance(c, shapes))

    def is_free(self, role: Role) -> bool:
        """Whether the far end of such an edge can have any number of them without noticing."""
        counted = {~limit.role for limit in self.form.of(cl.Maximum)}
        keyed = {step.iri for key in self.form.of(cl.Key) for step in key.roles}
        return not any(
            each in counted or each.iri in keyed or each.iri in self.fragile
            for each in self.form.roles.above(role)
        )

    def universals(self, classes: Iterable[str]) -> list[cl.Universal]:
        return _guarded(self._universals, classes)

    def limits(self, classes: Iterable[str]) -> list[cl.Maximum]:
        return _guarded(self._limits, {*classes, THING})

    def needs(self, classes: Iterable[str]) -> list[cl.Minimum]:
        return _guarded(self._needs, {*classes, THING})

    def data_needs(self, classes: Iterable[str]) -> list[cl.DataMinimum]:
        return _guarded(self._data_needs, {*classes, THING})

    def tight(self, classes: Collection[str]) -> set[str]:
        """The bundles in which an instance of the classes cannot take on fillers freely."""
        data_limits = _guarded(self._data_limits, {*classes, THING})
        return {
            *(self.bundles[limit.role] for limit in self.limits(classes)),
            *(self.data_bundles[limit.property] for limit in data_limits),
            *(self.data_bundles[pair.first] for pair in self.form.of(DisjointProperties)),
        }


def _guarded(clauses: Mapping[str, list[cl.Shape]], classes: Iterable[str]) -> list[cl.Shape]:
    return [clause for name in classes for clause in clauses.get(name, ())]


def _name_components(ties: Iterable[tuple[Tied, Tied]]) -> dict[Tied, str]:
    names = {}
    for bundle in components(ties):
        names.update(dict.fromkeys(bundle, fresh_name("bundle", min(bundle))))
    return names
