import pytest
from django.core.cache import cache


@pytest.fixture(autouse=True)
def no_earlier_attempts(db):
    """The cache's table is not a model's, so tests that commit would leave their attempts in it."""
    cache.clear()
