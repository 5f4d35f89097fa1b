import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from threading import Barrier

import httpx

from tests.plugins.waiting import wait_until

RINGS = 250  # too large to be imported within the request
TOLD = """
    id IN (SELECT alert_id FROM inspections_message_alerts
           WHERE message_id IN (SELECT id FROM inspections_message WHERE state = 'sent'))
"""


def wait_until_told(rig, count):
    def told():
        return rig.count("alert", f"kind = 'at_limit' AND {TOLD}") == count

    wait_until(told, f"{count} alerts to be mailed", 300)


def test_a_server_killed_during_writes_keeps_every_confirmed_record_and_its_alert(rig):
    ids = {ring: uuid.uuid4() for ring in range(1, 41)}
    rig.seed(rings=len(ids))
    server, confirmed = rig.installation.serve(), set()

    def save(ring):
        with suppress(httpx.TransportError):
            assert rig.measure(server, ring, id=ids[ring])
            confirmed.add(ids[ring])
            if len(confirmed) >= 12:
                server.kill()

    with ThreadPoolExecutor(4) as tablets:
        list(tablets.map(save, ids))
    stored = rig.record_ids() & set(ids.values())
    assert confirmed <= stored and 12 <= len(stored) < len(ids)
    assert rig.count("alert", "kind = 'at_limit'") == len(stored)
    rig.audit()

    server = rig.installation.serve()
    assert all(rig.measure(server, ring, id=pk) for ring, pk in ids.items() if pk not in confirmed)
    assert rig.count("record") == 2 * len(ids)
    wait_until_told(rig, len(ids))


def test_two_technicians_saving_on_one_machine_at_once(rig):
    rig.seed(rings=2, one_machine=True)
    server, together = rig.installation.serve(), Barrier(2)

    def at_once(first, second):
        def save(who, fields):
            together.wait()
            return rig.measure(server, who=who, **fields)

        with ThreadPoolExecutor(2) as both:
            return sorted(both.map(save, ["first", "second"], [first, second]))

    for turn in range(8):
        day = datetime.now(UTC).date() - timedelta(40 - 4 * turn)
        meter, reading = 100 + 20 * turn, f"0.{30 + turn}"
        one = {"ring": 1, "reading": reading, "date": day, "meter": meter}
        assert at_once(one, one | {"ring": 2}) == [True, True]
        # Either reading is fine alone. Together they would run the meter backwards, so one must be refused.
        earlier = one | {"date": day + timedelta(1), "meter": meter + 10}
        later = one | {"ring": 2, "date": day + timedelta(2), "meter": meter + 5}
        assert at_once(earlier, later) == [False, True]
    assert at_once({"ring": 1}, {"ring": 1}) == [True, True]

    assert rig.count("record") == 2 + 8 * 3 + 2
    assert rig.count("alert", "kind = 'at_limit'") == 1
    rig.audit()
    wait_until_told(rig, 1)


def spreadsheets(folder):
    """Each ring has a base and 10 later measurements. Every tenth ends at its limit."""
    start = datetime.now(UTC).date() - timedelta(400)
    register = ["site,machine,ring,manufacturer,model,installed,meter at installation"]
    log = ["date,ring,meter,task,unit,point 1,point 2"]
    for ring in range(RINGS):
        register.append(f"North Quay,Loader {ring},L-{ring},IMO,10-20 0941/0-02062,{start},0")
        for step in range(11):
            reading = "1.50" if step == 10 and ring % 10 == 0 else f"0.{20 + step}"
            log.append(f"{start + timedelta(19 * step)},L-{ring},{100 * step},tilting,mm,{reading},0.20")
    for name, lines in (("rings.csv", register), ("log.csv", log)):
        (folder / name).write_text("\n".join(lines))
    return folder / "rings.csv", folder / "log.csv"


def assert_nothing_imported(rig):
    assert (rig.count("ring"), rig.count("record"), rig.count("alert", "kind = 'at_limit'")) == (1, 1, 0)


def assert_all_imported(rig, smtp_server):
    smtp_server.wait_for("must stop")
    assert (rig.count("ring"), rig.count("record")) == (RINGS + 1, RINGS * 11 + 1)
    assert [mail["Subject"] for mail in smtp_server.messages] == [f"{RINGS // 10} rings must stop"]
    rig.audit()


def test_a_killed_import_command_stores_nothing_and_can_be_run_again(production, smtp_server, tmp_path):
    production.seed()
    files = spreadsheets(tmp_path)
    with production.connect() as database, database.transaction():
        # Holds the import at its first alert, by when it has written rings and records.
        database.execute("LOCK TABLE inspections_alert IN SHARE MODE")
        importing = production.installation.start("import_file", *files)
        blocked = "SELECT 1 FROM pg_locks WHERE relation = 'inspections_alert'::regclass AND NOT granted"
        wait_until(lambda: database.execute(blocked).fetchone(), "the import to write")
        importing.kill()
    assert_nothing_imported(production)

    production.installation.run("import_file", *files)
    production.installation.run("remind")
    assert_all_imported(production, smtp_server)


def test_an_import_is_taken_up_again_after_the_server_was_killed_in_it(embedded, smtp_server, tmp_path):
    embedded.seed()
    server = embedded.installation.serve()
    files = [("files", (path.name, path.read_bytes())) for path in spreadsheets(tmp_path)]
    page = embedded.post(server, "/imports/", "manager", files=files).headers["Location"]
    wait_until(lambda: embedded.count("import", "state = 'ready'"), "the preview", 300)
    progress = embedded.installation.data_dir / "imports" / "1" / "progress"
    wait_until(lambda: not progress.exists(), "the check to end")
    embedded.post(server, page, "manager", data={"step": "import"})

    def partly_written():
        with suppress(FileNotFoundError):
            done, total = map(int, progress.read_text().split())
            return 0 < done < total

    wait_until(partly_written, "the import to write", 300)
    server.kill()
    assert_nothing_imported(embedded)

    # The import waits some minutes for a sign of life from its worker. Let them pass.
    progress.unlink()
    with embedded.connect() as database, database:
        database.execute("UPDATE inspections_import SET claimed_at = datetime(claimed_at, '-1 hour')")
    embedded.installation.serve()
    wait_until(lambda: embedded.count("import", "state = 'stored'"), "the import to be stored", 300)
    assert_all_imported(embedded, smtp_server)
