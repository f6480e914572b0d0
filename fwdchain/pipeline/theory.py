"""One side's T-box in normal form, and what the reasoner is asked about the facts under it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Self

from fwdchain.formats.owl.ontology import TBox
from fwdchain.pipeline.oracle import Budget, Oracle
from fwdchain_compilers.bridges import Bridge
from fwdchain_compilers.normal.clauses import NormalForm, is_fresh
from fwdchain_compilers.normal.normalise import normalise
from fwdchain_compilers.operators import BridgeAxiom
from fwdchain_compilers.owl.axioms import SubClassOf
from fwdchain_compilers.owl.expressions import disjunction
from fwdchain_compilers.programs.literals import constants
from fwdchain_compilers.reasoning.independence import independent_groups
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.verdict import Question


class Theory:
    def __init__(
        self, tbox: TBox, form: NormalForm, oracle: Oracle, goals: Question, interface: Interface
    ) -> None:
        self.tbox = tbox
        self.form = form
        self.oracle = oracle
        self.goals = goals  # the classes and disjunctions that must be exact
        self.interface = interface

    @classmethod
    def of_source(cls, tbox: TBox, bridge: Bridge, budget: Budget) -> Self:
        form = normalise([*tbox.axioms, *bridge.source_axioms()])
        goals = frozenset(bridge.goals)
        question = Question(goals, independent_groups(form, goals))
        roles = {*(tbox.object_properties & bridge.roles), *filter(is_fresh, bridge.roles)}
        interface = Interface(form, tbox.classes, roles)
        return cls(tbox, form, Oracle(budget, form.clauses), question, interface)

    @classmethod
    def of_target(
        cls,
        tbox: TBox,
        bridge: Bridge,
        axioms: Iterable[BridgeAxiom],
        unions: Mapping[str, Collection[str]],
        budget: Budget,
    ) -> Self:
        """The extended target. `unions` name the disjunctions among its facts."""
        definitions = {SubClassOf(name, disjunction(options)) for name, options in unions.items()}
        bridged = (each.axiom(bridge) for each in axioms if each.superclasses != (each.subclass,))
        form = normalise([*tbox.axioms, *bridged, *bridge.target_axioms(), *definitions])
        incidental = [clause for clause, origin in form.clauses.items() if origin in definitions]
        oracle = Oracle(budget, form.clauses, incidental)
        interface = Interface(form, tbox.classes, tbox.object_properties, bridge.arriving)
        return cls(tbox, form, oracle, Question(tbox.classes), interface)

    @cached_property
    def question(self) -> Question:
        """The goals, and what the completeness check needs to know."""
        return replace(
            self.goals,
            wanted=self.goals.wanted.union(name for name, _, _ in constants(self.form)),
            loud=self.interface.loud,
            probes=tuple(self.form.probes.items()),
            winding=self.interface.winding,
        )
