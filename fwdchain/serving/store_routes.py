"""The routes of `serve DB`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import parse_qsl

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, RedirectResponse, Response
from starlette.routing import Route

from fwdchain.errors import InputError, ResourceError
from fwdchain.serving import jobs, media
from fwdchain.serving.guard import Access, Limits, read_body
from fwdchain.serving.jobs import Reading, Reply
from fwdchain.serving.pool import Pool
from fwdchain.serving.snapshots import Snapshots
from fwdchain.waiting import WAIT
from fwdchain.workers import cores

_SECONDS_FOR_A_SYNC = 3600
_LEAST_PATIENCE = 30
_MEMORY = 2 * 10**9  # for each worker's DuckDB
_FORM = "application/x-www-form-urlencoded"
_ENDINGS = {kind: f".{ending}" for kind, ending in media.GRAPHS.items()}
_ENDINGS |= {"text/csv": ".csv", "text/tab-separated-values": ".tsv"}


class StoreRoutes:
    def __init__(
        self,
        store: Path,
        folder: Path,
        access: Access,
        limits: Limits,
        memory: int | None,
        java_home: Path | None,
    ) -> None:
        self._store = store.absolute()
        self._access = access
        self._limits = limits
        self._java_home = java_home
        self._snapshots = Snapshots(self._store, folder, WAIT)
        size = min(max(cores(), 2), 8)
        share = memory // size if memory else _MEMORY
        self._reading = partial(
            Reading, title=store.name, rows=limits.rows, memory=share, java_home=java_home
        )
        self._readers = Pool(size, folder / "readers", jobs.warm_up)
        self._writer = Pool(1, folder / "writer", jobs.warm_up)
        self._readers.start()
        self.routes = [
            Route("/", lambda _: RedirectResponse("report")),
            Route("/sparql", self._sparql, methods=["GET", "POST"]),
            Route("/sql", self._sql, methods=["GET", "POST"]),
            Route("/explain", self._explain),
            Route("/report", self._report),
            Route("/sync", self._sync, methods=["POST"]),
        ]

    def close(self) -> None:
        self._readers.close()
        self._writer.close()

    async def _sparql(self, request: Request) -> Response:
        given = await self._parameters(request)
        if "update" in given or _media_type(request) == "application/sparql-update":
            raise HTTPException(403, "SPARQL only reads here. Send an edit to /sync.")
        if given.keys() & {"default-graph-uri", "named-graph-uri"}:
            raise InputError("A store is one graph, with no name. Ask for the default graph.")
        text, accept = _required(given, "query"), request.headers.get("accept", "")
        return await self._read(Reading.sparql, text, accept)

    async def _sql(self, request: Request) -> Response:
        text = _required(await self._parameters(request), "query")
        return await self._read(Reading.sql, text, request.headers.get("accept", ""))

    async def _explain(self, request: Request) -> Response:
        given = await self._parameters(request)
        names = _required(given, "individual"), _required(given, "class")
        return await self._read(Reading.explain, *names)

    async def _report(self, _: Request) -> Response:
        return await self._read(Reading.report)

    async def _sync(self, request: Request) -> Response:
        self._access.require_token(request, writes=True)
        given = {"as": "patch", "ontology": "source", "dry_run": "false"}
        if unknown := sorted(request.query_params.keys() - given.keys()):
            raise InputError(f"There is no parameter {unknown[0]}. It takes {', '.join(given)}.")
        given |= _pairs(request.scope["query_string"])
        if given["as"] not in jobs.EDITS or given["dry_run"] not in ("true", "false"):
            raise InputError(f"`as` takes {', '.join(jobs.EDITS)}, and `dry_run` true or false.")
        if not (body := await read_body(request, self._limits)):
            raise InputError("The request has no body. Send the edit in it.")
        if body.startswith(b"#") and not any(end in body for end in (b"\n", b"\r")):
            raise InputError("The body is one comment. With curl, send a file by --data-binary.")
        edit = body, given["as"], _ENDINGS.get(_media_type(request), ""), given["ontology"]
        is_dry = given["dry_run"] == "true"
        job = partial(jobs.sync, self._store, *edit, dry_run=is_dry, java_home=self._java_home)

        def sync() -> Response:
            summary = self._writer.call(job, _SECONDS_FOR_A_SYNC, _LEAST_PATIENCE)
            try:
                self._snapshots.refresh(WAIT)
            except (InputError, ResourceError) as error:
                summary["warnings"] += (f"The sync is done, but is not being served yet. {error}",)
            return JSONResponse(summary)

        return await run_in_threadpool(sync)

    async def _read(self, method: Callable[..., Reply], *arguments: str) -> Response:
        def read() -> Reply:
            with self._snapshots.current() as copy:
                job = partial(method, self._reading(copy), *arguments)
                seconds = self._limits.seconds
                return self._readers.call(job, seconds, max(seconds, _LEAST_PATIENCE))

        body, kind, run = await run_in_threadpool(read)
        headers = {"Fwdchain-Run": str(run), "Vary": "Accept", "X-Content-Type-Options": "nosniff"}
        return Response(body, headers=headers, media_type=kind)

    async def _parameters(self, request: Request) -> dict[str, str]:
        """A body that is no form is the query. curl calls anything a form."""
        given = _pairs(request.scope["query_string"])
        if request.method != "POST" or not (body := await read_body(request, self._limits)):
            return given
        is_form = _media_type(request) == _FORM and b"=" in body.partition(b" ")[0]
        return given | (_pairs(body) if is_form else {"query": _decoded(body)})


def _media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


def _pairs(encoded: bytes) -> dict[str, str]:
    pairs = parse_qsl(_decoded(encoded), errors="surrogateescape")
    found = {name: _decoded(value.encode(errors="surrogateescape")) for name, value in pairs}
    if len(found) < len(pairs):
        raise InputError("A parameter is given twice. Give each once.")
    return found


def _decoded(text: bytes) -> str:
    try:
        return text.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("The request is not in UTF-8. Send it so.") from None


def _required(given: dict[str, str], name: str) -> str:
    if name not in given:
        raise InputError(f"The parameter `{name}` is missing. Add it.")
    return given[name]
