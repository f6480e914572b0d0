"""One knowledge base on its way from axioms and facts to all that they entail.

The source and the extended target both go through these steps.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from fwdchain.formats.owl.ontology import Ontology
from fwdchain.pipeline.classification import Hierarchy, classify
from fwdchain.pipeline.conflicts import Contradiction, ContradictionError
from fwdchain.pipeline.notes import Notes
from fwdchain.pipeline.oracle import Budget, Oracle
from fwdchain.pipeline.refinement import Refinement
from fwdchain.progress import Progress
from fwdchain.summary import Skipped
from fwdchain_compilers.datalog.syntax import Program
from fwdchain_compilers.normal.clauses import Key
from fwdchain_compilers.normal.normalise import normalise
from fwdchain_compilers.owl.axioms import Axiom, SubClassOf
from fwdchain_compilers.owl.expressions import disjunction
from fwdchain_compilers.owl.manchester import show, show_axiom
from fwdchain_compilers.programs.closure import closure_program, learned_rules
from fwdchain_compilers.programs.facts import TYPE
from fwdchain_compilers.programs.literals import constants
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.verdict import Question
from fwdchain_storage import assertions
from fwdchain_storage.literals import describe_literals
from fwdchain_storage.tables import Scope


@dataclass(frozen=True)
class Run:
    """What the knowledge bases of one run share."""

    budget: Budget
    progress: Progress
    notes: Notes


@dataclass(frozen=True)
class Completed:
    base: "KnowledgeBase"
    program: Program  # with the rules that HermiT added
    disjunctions: set[frozenset[str]]  # that some individual has
    derivable: frozenset[str]  # the classes that an individual in doubt might have


class KnowledgeBase:
    """Making one normalises and classifies its T-box."""

    def __init__(
        self,
        scope: Scope,
        ontology: Ontology,
        run: Run,
        axioms: Iterable[Axiom],
        unions: Mapping[str, tuple[str, ...]],
    ) -> None:
        """`axioms` extend the ontology's own; `unions` name the disjunctions among its facts."""
        self.scope = scope
        self.ontology = ontology
        self._run = run
        definitions = {SubClassOf(name, disjunction(options)) for name, options in unions.items()}
        form = self.form = normalise([*ontology.axioms, *axioms, *definitions])
        run.notes.skip(
            Skipped("axiom", show_axiom(axiom), reason, ontology.axioms[axiom])
            for axiom, reason in form.rejected
        )
        incidental = [clause for clause, origin in form.clauses.items() if origin in definitions]
        self.oracle = Oracle(run.budget, form.clauses, incidental)
        nominals = form.nominals.values()
        self.hierarchy: Hierarchy = classify(self.oracle, ontology.classes, nominals, run.progress)
        if not self.hierarchy.is_consistent:
            raise ContradictionError([Contradiction("axioms", [[]])])

    def complete(
        self, question: Question, properties: Collection[str], arriving: Collection[str] = ()
    ) -> Completed:
        """Derive the facts: exactly, for the question's classes and for the properties.

        The `arriving` classes are those that can come over a bridge.
        """
        scope, form = self.scope, self.form
        scope.add(TYPE(individual, name) for individual, name in form.nominals.items())
        if form.of(Key):
            assertions.mark_named(scope)
        reason = "the literal is not valid for its datatype: it is kept, but has no known value"
        ill_typed = describe_literals(scope, form)
        self._run.notes.skip(Skipped("fact", show(each), reason, scope.name) for each in ill_typed)

        roles = self.ontology.object_properties.intersection(properties)
        interface = Interface(form, self.ontology.classes, roles, arriving)
        question = replace(
            question,
            wanted=question.wanted.union(name for name, _, _ in constants(form)),
            loud=interface.loud,
            probes=tuple(form.probes.items()),
            winding=interface.winding,
        )
        program = closure_program(form, self.hierarchy.above)
        refinement = Refinement(
            scope, program, interface, self.oracle, question, self._run.progress
        )
        disjunctions = refinement.run()
        program = replace(program, rules=(*program.rules, *learned_rules(refinement.learned)))
        return Completed(self, program, disjunctions, interface.derivable)
