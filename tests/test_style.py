"""The habits that keep the source readable, and that ruff has no rule for."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDERS = ["engine", "protocol", "config", "server", "cli", "client"]
SOURCES = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")]
MOST_POSITIONAL = 5


def test_calls_with_many_arguments_name_them():
    assert len(SOURCES) > 100
    crowded = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call) and len(node.args) > MOST_POSITIONAL
    ]
    assert crowded == []
