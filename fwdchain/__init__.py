"""Move instance data from one OWL ontology into another, and get every entailed answer.

Only what `__all__` lists is public.
"""

from fwdchain.api import migrate, open
from fwdchain.errors import FwdchainError, InconsistentError, InputError, ResourceError
from fwdchain.explanation.steps import Explanation, Step
from fwdchain.merging.api import merge
from fwdchain.merging.results import GivenUp, Merge, MergeAnswer
from fwdchain.networks.api import ask, check, repair
from fwdchain.networks.results import Answer, Answers, Cause, Check, Dropped, Repair
from fwdchain.store import Result, Store
from fwdchain.summary import Change, Conflict, Iddl, Publication, Skipped, Summary, SyncSummary

__all__ = [
    "Answer",
    "Answers",
    "Cause",
    "Change",
    "Check",
    "Conflict",
    "Dropped",
    "Explanation",
    "FwdchainError",
    "GivenUp",
    "Iddl",
    "InconsistentError",
    "InputError",
    "Merge",
    "MergeAnswer",
    "Publication",
    "Repair",
    "ResourceError",
    "Result",
    "Skipped",
    "Step",
    "Store",
    "Summary",
    "SyncSummary",
    "ask",
    "check",
    "merge",
    "migrate",
    "open",
    "repair",
]
