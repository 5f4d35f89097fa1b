"""Lookups that ignore the case of every letter on SQLite, as they do on PostgreSQL.

SQLite's LIKE folds ASCII only, so "öst" would not find "Öst". Other text keeps LIKE, which is far quicker.
"""

import re
from typing import Any

from django.db.models import lookups


class IExact(lookups.IExact):
    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        return _unless_ascii(self, r"\A%s\Z").as_sql(compiler, connection)


class IContains(lookups.IContains):
    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        return _unless_ascii(self, "%s").as_sql(compiler, connection)


def _unless_ascii(lookup: lookups.Lookup, pattern: str) -> lookups.Lookup:
    if isinstance(lookup.rhs, str) and not lookup.rhs.isascii():
        return lookups.IRegex(lookup.lhs, pattern % re.escape(lookup.rhs))
    return lookup
