import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from inspections.models import Ring
from tests.fleet import add_ring

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL folds case by its locale")


@pytest.mark.parametrize(
    ("lookup", "typed", "tags"),
    [
        ("icontains", "кран", ["Кран (1)", "Кран 12"]),
        ("icontains", "КРАН (", ["Кран (1)"]),
        ("icontains", "кран.", []),
        ("iexact", "кран 12", ["Кран 12"]),
        ("iexact", "кран 1", []),
        ("iexact", "r-1", ["R-1"]),
    ],
)
def test_case_is_ignored_in_any_alphabet(site, lookup, typed, tags):
    for tag in ("Кран (1)", "Кран 12", "R-1"):
        add_ring(site, tag)

    assert sorted(ring.tag for ring in Ring.objects.filter(**{f"tag__{lookup}": typed})) == tags


def test_a_tag_is_taken_in_any_case(site, other_site):
    add_ring(site, "Öst-1")

    with pytest.raises(ValidationError, match="tag"):
        add_ring(other_site, "öst-1")
