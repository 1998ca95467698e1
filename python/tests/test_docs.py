"""The examples of the docstrings and of the manual."""

import doctest
import importlib
from pathlib import Path

import pytest

pytest.importorskip("networkx")


@pytest.mark.parametrize("name", ["", "._costs", "._distances", "._graphs", "._matrix", "._result"])
def test_docstrings(name):
    failed, attempted = doctest.testmod(importlib.import_module("tsgpu" + name))
    assert attempted and not failed


def test_the_manual():
    failed, attempted = doctest.testfile(str(Path(__file__).parents[2] / "docs/python.md"), False, encoding="utf-8")
    assert attempted and not failed
