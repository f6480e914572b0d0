"""The four ways to read a network, by the names that `--semantics` takes."""

from fwdchain.networks.semantics.base import Semantics
from fwdchain.networks.semantics.ddl import Distributed
from fwdchain.networks.semantics.iddl import Integrated
from fwdchain.networks.semantics.whole import Connected, Merged

__all__ = ["SEMANTICS", "Connected", "Distributed", "Integrated", "Merged", "Semantics"]

SEMANTICS: dict[str, type[Semantics]] = {
    "iddl": Integrated,
    "dl": Merged,
    "ddl": Distributed,
    "econn": Connected,
}
