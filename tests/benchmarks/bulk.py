"""Import, export, backup and restore."""

import io
import time
import zipfile
from contextlib import suppress
from pathlib import Path
from statistics import median

from django.conf import settings
from django.core.management import call_command
from django.db import connection

from inspections.models import Record
from tests.benchmarks import floors
from tests.benchmarks.server import installation, peak_mb, signed_in
from tests.benchmarks.sheets import write_sheets

LEAST_SHARE_OF_FLOOR = 0.2
MOST_MB = 500
IMPORTS = 3


def import_rate(options):
    """The command `import_file`, from reading the files to the commit, in turn with the floor."""
    rates, shares = [], []
    with floors.table():
        before = floors.rows_a_second(options.import_rows, options.clock)
        for number in range(min(IMPORTS, options.repeats)):
            files, rows = write_sheets(options.import_rows, f"Timed{number}")
            stored, start = Record.objects.count(), options.clock()
            call_command("import_file", *files, stdout=io.StringIO())
            rates.append(rows / (options.clock() - start))
            assert Record.objects.count() == stored + rows
            after = floors.rows_a_second(options.import_rows, options.clock)
            shares.append(rates[-1] / median([before, after]))
            before = after
    yield f"Import of {options.import_rows:,} rows", _rate(median(rates), median(shares))


def _rate(rate, share):
    missed = f", MISSES {LEAST_SHARE_OF_FLOOR}" * (share < LEAST_SHARE_OF_FLOOR)
    return f"{share:.2f} of the floor ({rate:,.0f} against {rate / share:,.0f} rows a second){missed}"


def memory(options):
    """Each in a process of its own, whose peak resident memory is read from the kernel."""
    files, rows = write_sheets(options.memory_rows, "Large")
    records = Record.objects.count() + rows
    with installation() as slewtrack:
        with floors.table():
            floor = [floors.rows_a_second()]
            mb, seconds = _command(slewtrack, "import_file", *files)
            floor.append(floors.rows_a_second())
        assert Record.objects.count() == records
        yield f"Import of {rows:,} rows", _rate(rows / seconds, rows / seconds / median(floor))
        yield f"Import of {rows:,} rows: memory", _memory(mb, seconds)

        server, start = slewtrack.serve(), time.perf_counter()
        download = signed_in("admin", server.url).stream("GET", "/export/?file=all.zip")
        with download as response, Path("all.zip").open("wb") as file:
            file.writelines(response.raise_for_status().iter_bytes())
        yield f"Export of {records:,} records: memory", _memory(peak_mb(server), time.perf_counter() - start)
        server.kill()
        with zipfile.ZipFile("all.zip") as archive:
            log = next(name for name in archive.namelist() if "log" in name)
            assert sum(1 for _line in archive.open(log)) == records + 1

        yield f"Backup of {records:,} records: memory", _memory(*_command(slewtrack, "backup", "backup.zip"))

        _empty_the_scratch_database()
        yield (
            f"Restore of {records:,} records: memory",
            _memory(*_command(slewtrack, "restore", "backup.zip")),
        )
        assert Record.objects.count() == records


def _empty_the_scratch_database():
    if connection.vendor == "postgresql":
        connection.cursor().execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    connection.close()
    if connection.vendor == "sqlite":
        for file in settings.DATA_DIR.glob("slewtrack.sqlite3*"):
            file.unlink()


def _command(slewtrack, *arguments):
    start, process = time.perf_counter(), slewtrack.start(*arguments)
    mb = 0
    while process.popen.poll() is None:  # the kernel's own account of a child counts its parent's memory
        with suppress(TypeError, OSError):  # it has just ended
            mb = peak_mb(process)
        time.sleep(0.1)
    assert process.popen.returncode == 0, process.output
    return mb, time.perf_counter() - start


def _memory(mb, seconds):
    return f"{mb:.0f} MB ({seconds:.0f} s)" + f", MISSES {MOST_MB} MB" * (mb >= MOST_MB)
