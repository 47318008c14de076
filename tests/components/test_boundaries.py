"""What the page and the server may know of a model."""

import ast

from tests.harness import ROOT


def test_only_the_model_service_reaches_into_a_models_definition_or_structure():
    """Others ask `models.internal.parts_of`, so that the service is free to change both."""
    paths = [path for folder in ("components", "server") for path in (ROOT / folder).rglob("*.py")]
    assert paths
    reaching = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in paths
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Attribute) and node.attr in ("definition", "structure")
    ]
    assert reaching == []
