"""The examples run, and everything has a docstring."""

import doctest
import inspect
import re
from pathlib import Path

import hierarchy
import pytest

REPOSITORY = Path(__file__).parents[3]


def test_the_packages_example():
    failed, attempted = doctest.testmod(hierarchy)
    assert attempted and not failed


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_examples(page):
    examples = re.findall(r"(?s)```python\n(.*?)```", (REPOSITORY / page).read_text(encoding="utf-8"))
    if not examples:
        pytest.skip("the page has no Python")
    exec("\n".join(examples), {})


def test_the_guides_examples():
    examples = re.findall(
        r"(?s)```python\n(.*?)```", (REPOSITORY / "docs/guide.md").read_text(encoding="utf-8")
    )
    assert len(examples) >= 10
    for example in examples:
        exec(example, {**vars(hierarchy), "solver": hierarchy.Solver()})


def test_everything_has_a_docstring():
    exported = [getattr(hierarchy, name) for name in hierarchy.__all__]
    items = [item for item in exported if inspect.isclass(item) or inspect.isroutine(item)]
    for owner in [item for item in items if inspect.isclass(item) and not issubclass(item, Exception)]:
        items += [getattr(owner, name) for name in vars(owner) if not name.startswith("_")]
    assert [item for item in items if not (item.__doc__ or "").strip()] == []
