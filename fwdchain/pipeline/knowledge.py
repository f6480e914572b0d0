"""One knowledge base on its way from axioms and facts to all that they entail.

The source and the extended target both go through these steps.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from fwdchain.formats.owl.ontology import Ontology
from fwdchain.pipeline.classification import Hierarchy, classify
from fwdchain.pipeline.conflicts import Contradiction, ContradictionError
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
from fwdchain_compilers.programs.closure import closure_program
from fwdchain_compilers.programs.facts import TYPE
from fwdchain_compilers.programs.literals import constants
from fwdchain_compilers.reasoning.independence import independent_groups
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.verdict import Question
from fwdchain_storage import assertions
from fwdchain_storage.literals import describe_literals
from fwdchain_storage.tables import Scope


class KnowledgeBase:
    def __init__(
        self,
        scope: Scope,
        ontology: Ontology,
        budget: Budget,
        progress: Progress,
        axioms: Iterable[Axiom],
        unions: Mapping[str, tuple[str, ...]],
    ) -> None:
        """`axioms` extend the ontology's own; `unions` name the disjunctions among its facts."""
        self.scope = scope
        self.ontology = ontology
        self._progress = progress
        definitions = {SubClassOf(name, disjunction(options)) for name, options in unions.items()}
        self.form = normalise([*ontology.axioms, *axioms, *definitions])
        incidental = [c for c, origin in self.form.clauses.items() if origin in definitions]
        self.oracle = Oracle(budget, self.form.clauses, incidental)
        self.skipped = [
            Skipped("axiom", show_axiom(axiom), reason, ontology.axioms[axiom])
            for axiom, reason in self.form.rejected
        ]
        self.hierarchy = Hierarchy({}, {})
        self.program = Program(())
        self.learned: Mapping[frozenset[str], set[str]] = {}

    def classify(self) -> None:
        nominals = self.form.nominals.values()
        self.hierarchy = classify(self.oracle, self.ontology.classes, nominals, self._progress)
        if not self.hierarchy.is_consistent:
            raise ContradictionError([Contradiction("axioms", [[]])])
        self.program = closure_program(self.form, self.hierarchy.above)

    def question(self, wanted: Collection[str], *, disjunctions: bool) -> Question:
        """A question about single instances of the T-box's classes."""
        names = frozenset(wanted)
        return Question(names, independent_groups(self.form, names) if disjunctions else ())

    def complete(self, question: Question, interface: Interface) -> set[frozenset[str]]:
        """Derive the facts, exactly for the wanted classes. Returns the disjunctions that occur."""
        scope = self.scope
        scope.add(TYPE(individual, name) for individual, name in self.form.nominals.items())
        if self.form.of(Key):
            assertions.mark_named(scope)
        for literal in describe_literals(scope, self.form):
            reason = "the literal is not valid for its datatype: it is kept, but has no known value"
            self.skipped.append(Skipped("fact", show(literal), reason, scope.name))
        question = replace(
            question,
            wanted=question.wanted.union(name for name, _, _ in constants(self.form)),
            loud=interface.loud,
            probes=tuple(self.form.probes.items()),
            winding=interface.winding,
        )
        refinement = Refinement(
            scope, self.program, interface, self.oracle, question, self._progress
        )
        self.learned = refinement.learned
        return refinement.run()
