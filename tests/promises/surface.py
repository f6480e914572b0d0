"""All that programs may rely on, as lines. `python -m tests.promises.surface` records new ones."""

import dataclasses
import inspect
from argparse import _SubParsersAction
from pathlib import Path
from tempfile import TemporaryDirectory

import fwdchain
from fwdchain.cli.arguments import parser
from fwdchain.networks.api import Settings
from fwdchain_storage import schema
from tests.support.running import EXAMPLE

RECORD = Path(__file__).with_name("surface.txt")


def recorded():
    return set(RECORD.read_text().splitlines())


def _function(name, function):
    yield name
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        where = "by keyword" if each.kind is each.KEYWORD_ONLY else f"at {place}"
        default = "" if each.default is each.empty else f" = {each.default!r}"
        if each.kind is each.VAR_KEYWORD:
            yield from (f"{name} takes {key} by keyword" for key in Settings.__annotations__)
        elif each.name != "self":
            yield f"{name} takes {each.name}{default} {where}"


def _class(name, kind):
    yield name
    if issubclass(kind, Exception):
        yield f"{name} is a {kind.__base__.__name__}"
    if dataclasses.is_dataclass(kind):
        yield from (f"{name}.{each.name}" for each in dataclasses.fields(kind))
    for member, value in vars(kind).items():
        if not member.startswith("_"):
            is_method = inspect.isfunction(value)
            yield from _function(f"{name}.{member}", value) if is_method else [f"{name}.{member}"]


def python():
    for name in fwdchain.__all__:
        value = getattr(fwdchain, name)
        yield from (_class if inspect.isclass(value) else _function)(f"python {name}", value)


def commands():
    (choices,) = (each for each in parser()._actions if isinstance(each, _SubParsersAction))
    for name, command in choices.choices.items():
        for action in command._actions:
            for flag in action.option_strings or [action.metavar or action.dest]:
                yield f"command {name} {flag}"
                yield from (f"command {name} {flag} {value}" for value in action.choices or ())


def views(path):
    with fwdchain.open(path) as store:
        for view in schema.PUBLIC_VIEWS:
            for place, (column, kind, *_) in enumerate(store.sql(f"DESCRIBE {view}")):
                yield f"view {view} has {column} {kind} at {place}"


def current(store):
    return {*python(), *commands(), *views(store)}


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        path = Path(folder, "store")
        fwdchain.migrate(EXAMPLE / "people.ttl", EXAMPLE / "hr.ttl", store=path)
        RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | current(path))))
