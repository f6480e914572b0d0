"""A finished store, as Python programs see it."""

import gzip
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from io import TextIOWrapper
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Literal, Self, cast

from fwdchain.errors import InputError, user_errors
from fwdchain.explanation.steps import Explanation
from fwdchain.paths import Location, user_path, user_text

if TYPE_CHECKING:
    from fwdchain_storage.reading import Reader

Row = tuple[Any, ...]


@dataclass(frozen=True)
class Result(Sequence[Row]):
    """The answer to a query: a sequence of rows."""

    columns: tuple[str, ...]
    rows: tuple[Row, ...]

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Any) -> Any:
        return self.rows[index]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)


class Store:
    """A store, open for reading. It shows the same facts even if the file is replaced."""

    def __init__(self, path: Location) -> None:
        from fwdchain_storage.reading import Reader

        self._path = user_path(path)
        with user_errors():
            self._opened: Reader | None = Reader(self._path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._opened:
            self._opened.close()
        self._opened = None

    @property
    def _reader(self) -> "Reader":
        if self._opened is None:
            raise InputError(f"{self._path} has been closed. Open it again.")
        return self._opened

    def sql(self, query: str, parameters: Sequence[object] = ()) -> Result:
        """Run DuckDB SQL over the views. Each `?` in the query takes one of the parameters."""
        with user_errors():
            columns, rows = self._reader.query(user_text(query), parameters)
            return Result(tuple(columns), tuple(rows))

    def save(
        self,
        query: str,
        output: Location,
        format: Literal["table", "csv", "json", "parquet"] | None = None,
        *,
        raw: bool = False,
    ) -> None:
        """Write a query's answer to a file, in the format given or that of its extension.

        In CSV, text that a spreadsheet would run as a formula gets a leading `'`, unless `raw`.
        """
        from fwdchain.formats import results

        path = user_path(output)
        chosen = results.format_for(path, format)
        with user_errors(), self._replacing(path) as draft:
            if chosen == "parquet":
                self._reader.write_parquet(user_text(query), draft)
                return
            with _writing(draft, path) as file, TextIOWrapper(file, "utf-8", newline="") as text:
                results.write(*self._reader.query(user_text(query), ()), chosen, text, raw=raw)

    def explain(
        self, individual: str, class_name: str, *, java_home: Location | None = None
    ) -> Explanation:
        """A proof that the individual is an instance of the class, or what comes closest.

        Each may be given as an IRI, a CURIE, or a local name or label that is unambiguous.
        """
        from fwdchain.explanation.membership import explain_membership
        from fwdchain.hermit.client import Hermit
        from fwdchain_storage.errors import translated
        from fwdchain_storage.lookups import Lookups

        with (
            user_errors(),
            translated(self._path),
            Hermit(user_path(java_home) if java_home else None) as hermit,
        ):
            return explain_membership(
                Lookups(self._reader.database), hermit, user_text(individual), user_text(class_name)
            )

    def export(self, output: Location) -> None:
        """Write the extended knowledge base as RDF, in the syntax of the file's extension."""
        from fwdchain.formats import rdf
        from fwdchain_storage import exporting
        from fwdchain_storage.errors import translated

        path = user_path(output)
        syntax = rdf.syntax_for(path)
        with (
            user_errors(),
            translated(path),
            self._replacing(path) as draft,
            _writing(draft, path) as file,
        ):
            prefixes = self._reader.prefixes()
            rdf.write(exporting.ntriples(self._reader.database), file, syntax, prefixes)

    @contextmanager
    def _replacing(self, path: Path) -> Iterator[Path]:
        """A draft that becomes the file only if it is written whole."""
        if path.exists() and self._path.exists() and path.samefile(self._path):
            raise InputError(f"{path} is the store itself. Write to another file.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a regular file. Name a file to write.")
        if not path.parent.is_dir():
            raise InputError(f"{path.parent} is not a folder. Create it, or write elsewhere.")
        draft = path.resolve().with_name(f".fwdchain-{uuid.uuid4().hex}")
        try:
            yield draft
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path.resolve())
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _writing(draft: Path, final: Path) -> Iterator[IO[bytes]]:
    with draft.open("wb") as file:
        if final.suffix.lower() == ".gz":
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
                yield cast(IO[bytes], packed)
        else:
            yield file
