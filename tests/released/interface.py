"""Lists what users depend on. It runs under a release and under today's code, for comparison."""

import dataclasses
import inspect
import re
from pathlib import Path

import typer

import solver
from app.cli import cli
from app.jobs import cluster
from app.settings import Settings
from solver.results.summary import Summary
from solver.simulate import bus
from solver.study.strategies import Strategy, strategies

ROOT = Path(solver.__file__).parents[1]


def describe(server):
    """For each topic, a list of facts. Later releases may add facts, but must keep all of these."""
    topics = {
        "python": _python(),
        "commands": _commands(),
        "routes": _routes(server),
        "variables": _variables(),
        "study fields": _fields(solver.Study),
        "summary fields": _fields(Summary),
        "strategies": _strategies(),
        # A message that waits in Redis during an upgrade has these two names.
        "celery": [cluster._TASK, cluster._channel_name(server.extensions["keelwatt"].store)],
    }
    return {topic: sorted(set(facts)) for topic, facts in topics.items()}


def _arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    for place, one in enumerate(parameters):
        yield f"{name} takes {one.name}"
        if one.kind is not one.KEYWORD_ONLY:
            yield f"{name} takes {one.name} at position {place}"
    yield f"{name} requires {[one.name for one in parameters if one.default is one.empty]}"


def _python():
    for name in solver.__all__:
        yield name
        if inspect.isfunction(found := getattr(solver, name)) or name == "Progress":
            yield from _arguments(name, found)
    yield from (f"Result.{field.name}" for field in dataclasses.fields(solver.Result))


def _commands():
    program = typer.main.get_command(cli)
    for name, command in {"keelwatt": program, **program.commands}.items():
        required = []
        for one in command.params:
            spellings = [word for word in one.opts if word.startswith("-")] or ["ARGUMENT"]
            value = "" if getattr(one, "is_flag", False) else " VALUE"
            repeated = " (may be repeated)" if one.multiple else ""
            yield from (f"{name} {word}{value}{repeated}" for word in spellings)
            required += spellings[:1] if one.required else []
        yield f"{name} requires {required}"


def _routes(server):
    for rule in server.url_map.iter_rules():
        # Dash's own routes change with Dash.
        if not rule.rule.startswith("/_"):
            yield from (f"{method} {rule.rule}" for method in rule.methods - {"HEAD", "OPTIONS"})
    yield from (f"page /{page.pattern}" for page in server.extensions["keelwatt.pages"])


def _variables():
    for name, field in Settings.model_fields.items():
        yield f"KEELWATT_{name.upper()}" + ("" if name == "data_dir" else f" = {field.default!r}")
    for package in ("app", "components", "solver"):
        for path in (ROOT / package).rglob("*.py"):
            yield from re.findall(r'"(KEELWATT_[A-Z_]+)"', path.read_text("utf-8"))


def _fields(model):
    """The path of every field in a file of this model."""
    schema = model.model_json_schema()

    def walk(node, path, inside=()):
        if "$ref" in node:
            # A design holds the designs of its check.
            if node["$ref"] in inside:
                return
            inside = (*inside, node["$ref"])
            node = schema["$defs"][node["$ref"].rpartition("/")[2]]
        for name, inner in node.get("properties", {}).items():
            yield f"{path}{name}"
            yield from walk(inner, f"{path}{name}.", inside)
        nested = [*node.get("anyOf", ()), node.get("items"), node.get("additionalProperties")]
        for inner in nested:
            if isinstance(inner, dict):
                yield from walk(inner, path, inside)

    return walk(schema, "")


def _strategies():
    for name, strategy in strategies().items():
        yield from (f"{name}.{setting}" for setting in _fields(strategy.settings))
    yield from _arguments("Strategy", Strategy)
    # 6113deb also had a field whose name was a checksum of its source.
    yield from (f"bus.{name}" for name in bus.BUS.names if not name.startswith("source_"))
    yield from (f"engines.{name}" for name in bus.ENGINES.names)
