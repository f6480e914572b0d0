"""What a witness model asks of the edges that the reasoner was not shown.

The *usual* witnesses of all the pieces must fit together, into one model of the whole A-box. Any
other witness is needed only in a model of its own, where everyone else may give way to it. So the
demands of a usual witness are firm, and those of the others are soft.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from functools import cache

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.owl.expressions import Role
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.reasoner import GUEST, ABox, Edge, Member, Model
from fwdchain_compilers.reasoning.verdict import Verdict, ends


class Stance(Enum):
    FIRM = "#firm"  # an edge that fails joins an island
    HOST = "#host"  # soft: neighbours may absorb what it pushes, or come as guests to be counted
    GUEST = "#visiting"  # soft, in another's witness: neighbours may absorb what it pushes


@dataclass(frozen=True)
class Demands:
    """What one witness demands at one individual. Mostly it is nothing."""

    stance: Stance = Stance.FIRM
    pushes: frozenset[cl.Universal] = frozenset()  # those whose guard is not certain
    limits: frozenset[cl.Maximum] = frozenset()  # hold if there are few enough named neighbours
    needs: frozenset[cl.Minimum | cl.DataMinimum] = frozenset()  # for named neighbours to meet
    ties: frozenset[str] = frozenset()  # bundles whose edges the reasoner must see in any case
    keys: frozenset[cl.Key] = frozenset()  # keys that may apply where the rules did not apply them
    reliance: frozenset[cl.Minimum] = frozenset()  # named neighbours meet these, or nominals must
    contacts: frozenset[tuple[str, "Demands"]] = frozenset()  # nominals, as guests of a kind
    touches: frozenset[tuple[Role, str]] = frozenset()  # edges to nominals that it adds
    invited: frozenset[str] = frozenset()  # nominals that must come as real guests
    anchored: bool = False  # it cannot be judged without all the nominals
    disturbed: bool = False  # it has edges or equals that are not certain
    restless: bool = False  # ... even in the usual witness, so other edges may follow by cases
    weaves: bool = False  # a wanted chain may run through one of its anonymous neighbours

    def __bool__(self) -> bool:
        return self != Demands(self.stance)


@dataclass(frozen=True)
class Outcome:
    """Where one individual stands once the reasoner has no new fact to give."""

    demands: frozenset[Demands] = frozenset()
    disjunctions: frozenset[frozenset[str]] = frozenset()
    doubt: str = ""  # why the reasoner gave no verdict, if it gave none

    def __bool__(self) -> bool:
        return bool(any(self.demands) or self.disjunctions or self.doubt)

    def given(self, classes: frozenset[str]) -> "Outcome":
        """A disjunction with a certain class in it is not minimal."""
        if all(map(classes.isdisjoint, self.disjunctions)):
            return self
        return replace(self, disjunctions=frozenset(filter(classes.isdisjoint, self.disjunctions)))

    def instead_of(self, alone: "Outcome") -> "Outcome":
        """Guests stand in for the soft witnesses; the usual one is still that without them."""
        firm = (each for each in alone.demands if each.stance is Stance.FIRM)
        return replace(self, demands=self.demands.union(firm))


class DemandReader:
    """Reads demands off verdicts whose entailed facts have all been recorded."""

    def __init__(self, interface: Interface, nominals: Mapping[str, frozenset[str]]) -> None:
        """`nominals` has the certain classes of each."""
        self.interface = interface
        self._nominals = nominals
        self._demands = cache(self._find_demands)

    def outcomes(self, abox: ABox, verdict: Verdict) -> list[Outcome]:
        has_guests = any(GUEST in names for names in abox.classes)
        by_witness = [
            self._soft(abox, model) if position or has_guests else self.of_model(abox, model, True)
            for position, model in enumerate(verdict.witnesses)
        ]
        disjunctions = successors(verdict.disjunctions)
        return [
            Outcome(frozenset(each[n] for each in by_witness), frozenset(disjunctions.get(n, ())))
            for n in range(len(abox.classes))
        ]

    def absorbing(
        self, certain: frozenset[str], pushed: frozenset[str], verdict: Verdict
    ) -> Outcome:
        """The outcome of making room for classes that a neighbour's soft witness pushes."""
        usual = verdict.witnesses[0]
        facts = usual.facts.union(verdict.entailed, (Member(0, name) for name in pushed))
        (demands,) = self.of_model(ABox.of(certain), replace(usual, facts=facts), False)
        if any(self.interface.fillers & names for names in self._gains(usual).values()):
            return Outcome(frozenset([demands]))
        # It asks nothing of the nominals that it reaches, so it may take an edge to them.
        roles = self.interface.form.roles
        touches = frozenset(
            (role, need.filler)
            for need in demands.reliance
            if need.filler in self._nominals and self.interface.is_free(need.role)
            for role in roles.above(need.role)
        )
        unmet = (
            need
            for need in demands.reliance
            if need.count > 1
            or not any(r == need.role and need.filler in self._nominals[o] for r, o in touches)
        )
        return Outcome(frozenset([replace(demands, reliance=frozenset(unmet), touches=touches)]))

    def worst_case(self, certain: frozenset[str], reason: str) -> Outcome:
        """The outcome for an individual that has no witness: it may be anything derivable."""
        demands = self._demands(certain, self.interface.derivable - certain, True, True)
        return Outcome(frozenset([replace(demands, anchored=bool(self._nominals))]), doubt=reason)

    def of_model(
        self, abox: ABox, model: Model, is_usual: bool, merged: Collection[int] = ()
    ) -> list[Demands]:
        """Each node's firm demands."""
        possible = successors((f.node, f.name) for f in model.facts if isinstance(f, Member))
        moved = model.tangled.union(*map(ends, model.facts))
        # An edge that is merely chosen implies no other, unless it is a step of a chain.
        far_reaching = (
            f for f in model.facts if not isinstance(f, Edge) or f.property in self.interface.steps
        )
        restless = model.tangled.union(*map(ends, far_reaching)) if is_usual else frozenset()
        reliance = successors(model.reliance)
        outside = self.interface.nominals.difference(*abox.classes)
        found = []
        for node, certain in enumerate(abox.classes):
            names = frozenset(possible.get(node, ())) - certain
            demands = self._demands(
                certain, names, node in moved or node in merged, node in restless
            )
            if node in reliance or names & outside:
                needs = frozenset(reliance.get(node, ()))
                demands = replace(demands, reliance=needs, anchored=bool(names & outside))
            found.append(demands)
        return found

    def _soft(self, abox: ABox, model: Model) -> list[Demands]:
        """The nominals that the witness reaches take part in it, with the classes that it gives."""
        gains = self._gains(model)
        # Whether a nominal may merge depends on what it differs from, which guests bring along.
        merging = [names | {name} for name, names in gains.items() if names & self._nominals.keys()]
        chosen = {fact.name for fact in model.facts if isinstance(fact, Member)}
        outside = self.interface.nominals.difference(*abox.classes)
        invited = outside.intersection(chosen.union(*merging))
        visits = {o: self._demands(self._nominals[o], gains[o], True, False) for o in gains}
        contacts = frozenset((o, replace(visits[o], stance=Stance.GUEST)) for o in visits)
        model = replace(model, reliance=frozenset())
        # An edge to a nominal is an uncertain edge, though counting may drop it again.
        touching = self.of_model(abox, model, False, range(len(abox.classes)) if gains else ())
        soft = (
            replace(each, ties=own.ties, contacts=contacts, anchored=False)
            for each, own in zip(touching, self.of_model(abox, model, False), strict=True)
        )
        return [
            replace(each, stance=Stance.GUEST)
            if GUEST in names
            else replace(each, stance=Stance.HOST, invited=invited)
            for each, names in zip(soft, abox.classes, strict=True)
        ]

    def _gains(self, model: Model) -> dict[str, frozenset[str]]:
        return {name: classes - self._nominals[name] for name, classes in model.contacts}

    def _find_demands(
        self, certain: frozenset[str], possible: frozenset[str], disturbed: bool, restless: bool
    ) -> Demands:
        interface = self.interface
        active = certain | possible | {THING}
        tight, needs = interface.tight(active), interface.needs(active)
        counted = [need for need in needs if interface.bundles.get(need.role) in tight]
        values = interface.data_needs(active)
        counted_values = [v for v in values if interface.data_bundles.get(v.property) in tight]
        is_nominal = not certain.isdisjoint(interface.nominals)
        steps = (role.iri for need in needs for role in interface.form.roles.above(need.role))
        may_wind = bool(interface.winding) and (is_nominal or not interface.woven.isdisjoint(steps))
        return Demands(
            pushes=frozenset(interface.universals(possible)),
            limits=frozenset(
                limit
                for limit in interface.limits(active)
                if limit.count > 1 or limit.filler != THING or limit.guard in possible
            ),  # the rules have enforced the others
            needs=frozenset([*counted, *counted_values]),
            # A nominal also counts anonymous individuals that are not its own to give up.
            ties=frozenset(tight if disturbed or is_nominal else ()),
            keys=frozenset(
                key
                for key in interface.form.of(cl.Key)
                if key.guard in possible or (disturbed and key.guard in active)
            ),
            disturbed=disturbed,
            restless=restless and bool(interface.wanted_roles),
            weaves=bool(interface.woven) and (restless or may_wind),
        )
