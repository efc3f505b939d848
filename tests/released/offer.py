"""What a checkout offers to scripts: `python path/to/offer.py > offer.json`, run in a released checkout."""

import argparse
import ast
import dataclasses
import inspect
import json
import re
import sys
from importlib import import_module
from pathlib import Path

WHOLE_MODULES = (
    "network.py",
    "scenario.py",
    "search.py",
    "errors.py",
    "studies/**/*.py",
    "outputs/**/*.py",
    "store/*.py",
    "hubs/plan.py",
    "hubs/solve.py",
    "loading/plan.py",
    "loading/solve.py",
    *(f"inputs/{name}.py" for name in ("reading", "options", "report", "samples")),
    "**/__init__.py",
)


def parameters(function):
    """[name, kind, whether it is optional] for each. None for what has no signature of ours."""
    if not (inspect.isroutine(function) or inspect.isclass(function) or hasattr(function, "__wrapped__")):
        return None
    if not getattr(function, "__module__", "").startswith("hubnet_core"):
        return None
    try:
        found = inspect.signature(function).parameters.values()
    except (ValueError, TypeError):  # Python 3.13 calls a cached_property a routine.
        return None
    return [[each.name, each.kind.name, each.default is not each.empty] for each in found]


def flags():
    from hubnet_core.cli import build_parser

    commands = next(a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction)).choices
    return {
        f"{command} {flag}": list(action.choices or ())
        for command, parser in commands.items()
        for flag, action in parser._option_string_actions.items()
    }


def _defined_in(path):
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
            yield from (name.id for name in names if isinstance(name.ctx, ast.Store))


def _in_docs():
    for page in [Path("README.md"), *Path("docs").glob("*.md")]:
        text = page.read_text(encoding="utf-8")
        for module, names in re.findall(r"^from (hubnet_core\S*) import (.*)", text, re.MULTILINE):
            yield from ((module, name) for name in names.split(", "))


def _offered():
    yield from _in_docs()
    for path in sorted({path for pattern in WHOLE_MODULES for path in Path("hubnet_core").glob(pattern)}):
        module = import_module(".".join(path.with_suffix("").parts).removesuffix(".__init__"))
        for name in [*_defined_in(path), *getattr(module, "__all__", ())]:
            if hasattr(module, name) and not name.startswith("_"):
                yield module.__name__, name
                if inspect.ismodule(inner := getattr(module, name)):
                    public = (each for each in _defined_in(Path(inner.__file__)) if hasattr(inner, each))
                    yield from ((inner.__name__, each) for each in public if not each.startswith("_"))


def names():
    found = {}
    for module, name in _offered():
        value = getattr(import_module(module), name, None)
        found[f"{module}:{name}"] = parameters(value)
        if inspect.isclass(value) and value.__module__ == module:
            fields = (
                {each.name for each in dataclasses.fields(value)} if dataclasses.is_dataclass(value) else ()
            )
            for member in (each for each in vars(value) if not each.startswith("_") and each not in fields):
                found[f"{module}:{name}.{member}"] = parameters(getattr(value, member))
    return dict(sorted(found.items()))


if __name__ == "__main__":
    sys.path.insert(0, "")
    parts = {"names": names(), "flags": flags()}
    lines = {
        part: ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in found.items())
        for part, found in parts.items()
    }
    print("{" + ",\n".join(f'"{part}": {{\n{text}\n}}' for part, text in lines.items()) + "}")
