"""What an ontology's reasoner can be asked, whether it is in this process or a peer.

On the wire, a call is `POST /reasoner/METHOD` with its arguments as a JSON list. The reply is an
empty line each second while the peer works, then a line of JSON, then any N-Triples.
"""

from collections.abc import Sequence
from typing import Protocol

from fwdchain.networks.coherence import Finding
from fwdchain.networks.judge import Members, Probe
from fwdchain_compilers.owl.assertions import Statement
from fwdchain_compilers.owl.expressions import Expression

VERSION = 1
SECONDS_BETWEEN_BEATS = 1


class LocalReasoner(Protocol):
    """Each question is about the ontology together with what it is `told`, for that call alone."""

    def findings(self, told: Sequence[Statement], classes: Sequence[Expression]) -> list[Finding]:
        """Whether the axioms leave room for each class."""

    def possible(self, told: Sequence[Statement], probes: Sequence[Probe]) -> list[bool | None]:
        """Whether there is a model with each probe, one at a time."""

    def members(self, told: Sequence[Statement], expression: Expression) -> Members:
        """The individuals that are entailed to be in the class, given that there is a model."""
