"""Move instance data from one OWL ontology into another, and get every entailed answer.

Only what `__all__` lists is public.
"""

from fwdchain.api import migrate, open
from fwdchain.errors import FwdchainError, InconsistentError, InputError, ResourceError
from fwdchain.explanation.steps import Explanation, Step
from fwdchain.store import Result, Store
from fwdchain.summary import Change, Conflict, Skipped, Summary, SyncSummary

__all__ = [
    "Change",
    "Conflict",
    "Explanation",
    "FwdchainError",
    "InconsistentError",
    "InputError",
    "ResourceError",
    "Result",
    "Skipped",
    "Step",
    "Store",
    "Summary",
    "SyncSummary",
    "migrate",
    "open",
]
