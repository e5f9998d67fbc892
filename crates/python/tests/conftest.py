import hierarchy
import pytest


@pytest.fixture(params=hierarchy.COMPARATORS)
def solver(request):
    return hierarchy.Solver(request.param)
