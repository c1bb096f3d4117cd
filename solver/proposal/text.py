"""Writes a study's fields as YAML, with the source of each assumed value as a comment."""

import json
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from solver.proposal.gensets import COUNT
from solver.proposal.marks import Fields, marks

_WIDTH = 100
_HEAD = """\
# A Keelwatt study, proposed from a log. Run it with: keelwatt size FILE --out DIR --check
# A value with a comment is assumed. When you enter the ship's own value, also delete its line
# under `assumed` at the end, because the results list those lines.
# Values that depend on a rating do not follow it in this file: run `keelwatt new` with --rated-kw.
"""
# Text that every version of YAML reads as text without quotes.
_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_.]*( [A-Za-z0-9_.]+)*")
_RESERVED = ("true", "false", "null", "yes", "no", "on", "off", "y", "n")


def study_text(fields: Fields) -> str:
    comments = {key: _printable(text) for key, text in marks(fields).items()}
    if COUNT in comments:
        comments["gensets"] = comments.pop(COUNT)
    lines: list[str] = []
    for key, value in fields.items():
        lines += [""] if isinstance(value, dict | list) or not lines else []
        lines += _entry(key, value, key, "", {} if key == "assumed" else comments)
    return _HEAD + "\n".join(lines) + "\n"


def _entry(key: Any, value: Any, path: str, indent: str, comments: dict[str, str]) -> Iterator[str]:
    head, comment = f"{indent}{_scalar(key)}:", comments.get(path, "")
    short = _is_flat(value) and path != "assumed"
    short = short and not any(other.startswith(f"{path}.") for other in comments)
    line = f"{head} {_flow(value)}" if short else head
    if comment and short and not isinstance(value, dict | list):
        # The sentence begins with the value, which the line already shows.
        comment = re.sub(r"^[\w ]+: [\d,.]+ .*?\. ", "", comment)
    wrapped = textwrap.wrap(comment, max(40, _WIDTH - len(line) - 4))
    yield f"{line}  # {wrapped[0]}" if wrapped else line
    yield from (f"{' ' * len(line)}  # {rest}" for rest in wrapped[1:])
    if short:
        return
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _entry(name, inner, f"{path}.{name}", f"{indent}  ", comments)
        return
    for i, item in enumerate(value):
        lines = [
            line
            for name, inner in item.items()
            for line in _entry(name, inner, f"{path}.{i}.{name}", f"{indent}    ", comments)
        ]
        yield f"{indent}  - {lines[0].lstrip(' ')}"
        yield from lines[1:]


def _is_flat(value: Any) -> bool:
    """Whether it is written on one line."""
    if isinstance(value, list):
        return not any(isinstance(item, dict) for item in value)
    if isinstance(value, dict):
        return not any(isinstance(item, dict | list) for item in value.values())
    return True


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_scalar(k)}: {_flow(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_flow, value)) + "]"
    return _scalar(value)


def _scalar(value: Any) -> str:
    if not isinstance(value, str):
        return json.dumps(int(value) if isinstance(value, float) and value.is_integer() else value)
    if _PLAIN.fullmatch(value) and value.casefold() not in _RESERVED:
        return value
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in quoted)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)
