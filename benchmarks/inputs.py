"""Generated inputs, kept in the scratch folder from one run to the next."""

import hashlib
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

SOURCE, TARGET = "source.nt", "target.nt"


def prepared(
    scratch: Path, name: str, made_from: Iterable[Path], fill: Callable[[Path], None]
) -> Path:
    """A folder that `fill` has filled, now or in an earlier run.

    It gets its name only once it is whole. The name has a digest of the code and data that it is
    made from, so that a change to either makes a new one.
    """
    digest = hashlib.sha256()
    for path in (Path(__file__).with_name("triples.py"), *made_from):
        digest.update(path.read_bytes())
    folder = scratch / f"{name}-{digest.hexdigest()[:8]}"
    if not folder.exists():
        print(f"Writing {name}", file=sys.stderr)
        with tempfile.TemporaryDirectory(prefix="unfinished-", dir=scratch) as parent:
            unfinished = Path(parent) / name
            unfinished.mkdir()
            fill(unfinished)
            unfinished.rename(folder)
    return folder
