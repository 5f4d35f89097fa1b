import datetime as dt
from functools import partial

import pytest

from tests.exchange.importing import import_files


@pytest.fixture
def run(db, tmp_path, time_machine):
    """The command `import_file`, on 1 December 2026."""
    time_machine.move_to(dt.datetime(2026, 12, 1, 12, tzinfo=dt.UTC))
    return partial(import_files, tmp_path)
