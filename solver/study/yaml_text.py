"""Read untrusted YAML, with limits on size, nesting and aliases, and no duplicate keys."""

import re
from typing import Any

import yaml

from solver.errors import InputError

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_ALIASES = 500
MAX_VALUES = 200_000


class _Loader(yaml.SafeLoader):
    """Reads plain values as YAML 1.2 does: `no` and `12:30` are text, 010 is ten, 1e3 a number."""


_Loader.yaml_implicit_resolvers = {
    first: [(tag, pattern) for tag, pattern in rules if tag.endswith((":null", ":merge"))]
    for first, rules in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
for _tag, _pattern, _first in (
    ("bool", r"(?i:true|false)$", "tTfF"),
    ("int", r"[-+]?\d[\d_]{0,17}$", "-+0123456789"),
    ("float", r"[-+]?(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d+)?$", "-+.0123456789"),
):
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(_pattern), list(_first))
_Loader.add_constructor(
    "tag:yaml.org,2002:int", lambda _, node: int(str(node.value).replace("_", ""))
)


def load_yaml(content: bytes, name: str) -> dict[str, Any]:
    if len(content) > MAX_BYTES:
        raise InputError(f"{name} is over 1 MB, too large for a study. Keep loads in load files.")
    try:
        _check_events(content, name)
        loader = _Loader(content)
        root = loader.get_single_node()
        if root is not None:
            _check_nodes(root, name)
        data = None if root is None else loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{name}{line}: {error.problem}. Check the indentation and brackets there."
        ) from error
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, KeyError, AttributeError) as error:
        raise InputError(f"{name} is not readable YAML. Save it as plain UTF-8 text.") from error
    if not isinstance(data, dict):
        raise InputError(f"{name} is not a study: it should list fields such as `gensets:`.")
    return data


def dump_yaml(data: dict[str, Any]) -> str:
    class Dumper(yaml.SafeDumper):
        """Quotes all text that either YAML version would read as something else."""

    for first, rules in _Loader.yaml_implicit_resolvers.items():
        for tag, pattern in rules:
            Dumper.add_implicit_resolver(tag, pattern, [first])
    return yaml.dump(data, Dumper=Dumper, sort_keys=False, allow_unicode=True)


def _check_events(content: bytes, name: str) -> None:
    depth = aliases = 0
    for event in yaml.parse(content, Loader=_Loader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        aliases += isinstance(event, yaml.AliasEvent)
        if depth > MAX_DEPTH:
            raise InputError(f"{name} is nested over {MAX_DEPTH} levels deep. Flatten it.")
        if aliases > MAX_ALIASES:
            raise InputError(f"{name} has over {MAX_ALIASES} aliases. Write the values out.")


def _check_nodes(root: yaml.Node, name: str) -> None:
    """Walk the document with its aliases expanded, before anything is built from it."""
    waiting, seen = [(root, 0)], 0
    while waiting:
        node, depth = waiting.pop()
        seen += 1
        if seen + len(waiting) > MAX_VALUES or depth > 3 * MAX_DEPTH:
            raise InputError(f"The aliases in {name} expand too far. Write the values out.")
        if isinstance(node, yaml.SequenceNode):
            waiting += [(child, depth + 1) for child in node.value]
        elif isinstance(node, yaml.MappingNode):
            keys: set[str] = set()
            for key, child in node.value:
                if not isinstance(key, yaml.ScalarNode):
                    raise InputError(
                        f"{name}, line {key.start_mark.line + 1}: this is not a field name. "
                        "Write each field as `name: value`."
                    )
                if key.value in keys and key.value != "<<":
                    raise InputError(
                        f"{name}, line {key.start_mark.line + 1}: `{key.value}` is given twice. "
                        "Remove one."
                    )
                keys.add(key.value)
                waiting.append((child, depth + 1))
