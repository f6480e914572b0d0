"""Every workload, by the name that selects it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from benchmarks.races import Race
from benchmarks.workloads import networks, queries, scale, shapes, syncs
from benchmarks.workloads.anatomy import anatomy
from benchmarks.workloads.correspondences import correspondences
from benchmarks.workloads.generated import horn, non_horn, second_night
from benchmarks.workloads.merges import merges
from benchmarks.workloads.paper import paper
from benchmarks.workloads.public import lubm, uobm
from benchmarks.workloads.settings import Settings
from benchmarks.workloads.startup import startup
from benchmarks.workloads.syntaxes import syntaxes


@dataclass(frozen=True)
class Workload:
    name: str
    description: str
    races: Callable[[Settings], Iterator[Race]]
    sizes: tuple[float, ...]
    fractional: bool = False  # whether a size may be a part of one
    public_files: str = ""  # what the folder of the option of the same name must hold
    group: str = ""
    files_of: str = ""  # the workload whose public files it uses, if they are another's
    has_stand_in: bool = False  # for its public files

    @property
    def option(self) -> str:
        """That names the folder of its public files, if it needs any."""
        return self.files_of or (self.name if self.public_files else "")


WORKLOADS = (
    Workload("horn", "Generated universities, Horn", horn, (1, 10, 100), fractional=True),
    Workload("non-horn", "Generated universities, non-Horn", non_horn, (1, 10), fractional=True),
    Workload(
        "lubm",
        "LUBM, by universities",
        lubm,
        (1, 10, 100),
        public_files="univ-bench.owl, University0_*.owl.gz and, for the check, counts.csv",
    ),
    Workload(
        "uobm",
        "UOBM in OWL DL, by universities",
        uobm,
        (1, 10),
        public_files="univ-bench-dl.owl, *univ0*.owl.gz and, for the check, counts.csv",
    ),
    Workload("paper", "The DDL paper's run, through 30 into-rules", paper, (50,)),
    Workload(
        "anatomy",
        "Individuals of every mouse class, into the human anatomy",
        anatomy,
        (1_000_000,),
        public_files="mouse.owl, human.owl, reference.rdf and Lily.rdf",
    ),
    Workload(
        "second-night",
        "New non-Horn universities into last night's store",
        second_night,
        (10,),
        fractional=True,
    ),
    Workload(
        "chain", "A transitive chain", shapes.CHAIN.races, (1_250, 2_500, 5_000), group="shapes"
    ),
    Workload(
        "descent",
        "A class passed down a chain by A ⊑ ∀r.A",
        shapes.DESCENT.races,
        (5_000, 50_000),
        group="shapes",
    ),
    Workload("same-as", "One sameAs set", shapes.SAME_AS.races, (25_000, 100_000), group="shapes"),
    Workload(
        "hub", "One individual with many edges", shapes.HUB.races, (250_000, 10**6), group="shapes"
    ),
    Workload("sync-horn", "Syncs of Horn universities", syncs.generated, (10,), True, group="sync"),
    Workload("sync-lubm", "Syncs of LUBM", syncs.lubm, (10, 100), group="sync", files_of="lubm"),
    Workload("sync-uobm", "Syncs of UOBM", syncs.uobm, (1, 10), group="sync", files_of="uobm"),
    Workload("sync-clique", "Deletions in a clique", syncs.clique, (1_000,), group="sync"),
    Workload("sync-wear", "A store's size over many syncs", syncs.wear, (1_000,), group="sync"),
    Workload(
        "check-anatomy",
        "Anatomy with its reference alignment",
        networks.anatomy,
        (1,),
        group="check",
        files_of="anatomy",
    ),
    Workload(
        "check-network",
        "A chain of ontologies under IDDL",
        networks.chain,
        (10, 25, 50, 100),
        group="check",
    ),
    Workload(
        "conference",
        "Repairs of each matcher's mapping",
        networks.conference_repairs,
        (1,),
        public_files="ontologies/ and matchers/NAME-FIRST-SECOND.rdf",
        group="repair",
    ),
    Workload(
        "repair-anatomy",
        "A repair of Lily's mapping",
        networks.anatomy_repair,
        (1,),
        group="repair",
        files_of="anatomy",
    ),
    Workload(
        "merge",
        "OntoMerge's experiments, at multiples of their sizes",
        merges,
        (1, 10),
        public_files="galen.owl; without it, a generated stand-in is used",
        files_of="galen",
        has_stand_in=True,
    ),
    Workload("sparql", "LUBM's queries", queries.sparql, (10,), files_of="lubm"),
    Workload("sharing", "Reports and publishing", queries.sharing, (100,), files_of="lubm"),
    Workload("spark", "LUBM on two Spark workers", scale.lubm, (10, 100), files_of="lubm"),
    Workload("syntaxes", "Horn universities in each syntax", syntaxes, (10,), fractional=True),
    Workload(
        "correspondences", "One for each individual, in each format", correspondences, (10**6,)
    ),
    Workload(
        "startup", "Start-up, with a store of one institute", startup, (0.02,), fractional=True
    ),
)
