"""The semantics that are decided by one fold of the whole network."""

from functools import cached_property

from fwdchain.networks.semantics.base import Folded, Semantics
from fwdchain_compilers.networks.connected import connect
from fwdchain_compilers.networks.merged import beyond_owl_dl, merge
from fwdchain_compilers.networks.network import Network, Row


class Merged(Semantics):
    shares_names = True

    @staticmethod
    def unusable(network: Network) -> dict[Row, str]:
        return beyond_owl_dl(network)

    def evidence(self, ontology: str) -> Folded:
        return self._folded

    @cached_property
    def _folded(self) -> Folded:
        return Folded(merge(self.network), self.bench)


class Connected(Semantics):
    shares_names = True

    @staticmethod
    def unusable(network: Network) -> dict[Row, str]:
        reason = "an E-Connection cannot relate the properties of two ontologies"
        return {row: reason for row in network.rows if row.first.is_property}

    def evidence(self, ontology: str) -> Folded:
        return self._folded

    @cached_property
    def _folded(self) -> Folded:
        return Folded(connect(self.network), self.bench)
