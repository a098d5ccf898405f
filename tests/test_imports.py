"""Imports point one way, and the slow libraries load only when needed."""

import ast
import subprocess
import sys
from collections import Counter, defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "distsched"
LAYERS = [
    {"model"},
    {"search", "proof"},
    {"runtime", "formats", "report"},
    {"study", "simulation", "solving"},
    {"writing"},
    {"replanning"},
    {"questions"},
    {"board"},
    {"cli", "__init__"},
    {"__main__"},
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}


def imports():
    """Each source file's path within the package, with each name that it imports."""
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                origin = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((parts, f"{origin}{alias.name}".split(".")) for alias in node.names)


def test_a_part_imports_only_from_lower_layers():
    used = {(parts[0], name[1]) for parts, name in imports() if name[0] == "distsched"}
    assert [(a, b) for a, b in used if a != b and HEIGHT[a] <= HEIGHT[b]] == []


def module_of(name):
    """The file that a dotted name, or the thing that it ends in, is defined in."""
    place = PACKAGE.parent.joinpath(*name)
    if place.is_dir():
        return (*name[1:], "__init__")
    return tuple(name[1:]) if place.with_suffix(".py").exists() else module_of(name[:-1])


def test_no_files_or_folders_that_lie_side_by_side_import_each_other_in_a_circle():
    graph = defaultdict(set)
    for parts, name in imports():
        if name[0] == "distsched" and (other := module_of(name)) != parts:
            depth = next(n for n, (a, b) in enumerate(zip(parts, other, strict=False), 1) if a != b)
            graph[parts[:depth]].add(other[:depth])
    TopologicalSorter(graph).prepare()


def test_a_classs_name_has_one_meaning():
    trees = (ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py"))
    names = Counter(n.name for tree in trees for n in tree.body if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


@pytest.mark.parametrize(
    ("library", "home"),
    [("ray", ("runtime", "engines", "ray")), ("numba", ("search", "core", "compiler"))],
)
def test_a_library_has_one_home(library, home):
    assert {parts[:3] for parts, name in imports() if name[0] == library} == {home}


@pytest.mark.parametrize("arguments", [["-c", "import distsched"], ["-m", "distsched", "--help"]])
def test_importing_and_help_load_no_slow_library(arguments):
    command = [sys.executable, "-X", "importtime", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "distsched" in loaded
    assert not loaded & {"ray", "numba", "matplotlib", "ortools", "starlette", "uvicorn"}
