"""Move instance data from one OWL ontology into another, and get every entailed answer.

Only what `__all__` lists is public.
"""

from fwdchain.api import migrate, open
from fwdchain.errors import Conflict, FwdchainError, InconsistentError, InputError, ResourceError
from fwdchain.store import Result, Store
from fwdchain.summary import Skipped, Summary

__all__ = [
    "Conflict",
    "FwdchainError",
    "InconsistentError",
    "InputError",
    "ResourceError",
    "Result",
    "Skipped",
    "Store",
    "Summary",
    "migrate",
    "open",
]
