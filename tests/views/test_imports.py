import datetime as dt

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from inspections.exchange import jobs
from inspections.models import Alert, Import, Record, Ring, Site
from inspections.models.imports import ImportMapping
from inspections.services import imports
from inspections.tasks.imports import run_imports
from tests.exchange import forms
from tests.exchange.importing import assert_samples_status
from tests.fleet import IMO_130, add_ring, log, status_of
from tests.views.reading import words

SAMPLES = forms.FORMS["clean"]()


@pytest.fixture(autouse=True)
def _clock_and_folder(time_machine, settings, tmp_path):
    time_machine.move_to(dt.datetime(2026, 12, 1, 12, tzinfo=dt.UTC))
    settings.DATA_DIR = tmp_path


@pytest.fixture
def client(client, manager):
    client.force_login(manager)
    return client


def upload(client, files):
    listed = [
        SimpleUploadedFile(name, text.encode() if isinstance(text, str) else text)
        for name, text in files.items()
    ]
    return client.post("/imports/", {"files": listed}, follow=True)


def step(client, name, **fields):
    return client.post(f"/imports/{Import.objects.latest('pk').pk}/", {"step": name, **fields}, follow=True)


def test_preview_then_import(client):
    page = upload(client, SAMPLES).text
    assert "Ready to import" in page and "R-104" in page and "Must stop" in page
    assert not Ring.objects.exists()
    assert "Imported" in step(client, "import").text
    assert_samples_status()
    assert not Import.objects.get().folder.exists()
    assert "moved on" in step(client, "import").text
    assert Record.objects.count() == 69


def test_an_import_with_errors_cannot_be_confirmed(client, ring):
    page = upload(
        client, {"<b>.csv": "date,ring,task\n2026-12-01,R-1,greased\n2026-12-01,<i>,greased\n"}
    ).text
    assert "Row 3, column B (ring)" in page and "<i>" not in page and "<b>.csv" not in page
    step(client, "import")
    assert Record.objects.count() == 1
    listed = client.get(f"/imports/{Import.objects.get().pk}/?export=csv")
    assert b'Error,<b>.csv,,3,B (ring),"No ring' in b"".join(listed.streaming_content)


def test_what_was_logged_after_the_preview_is_checked_again(client, ring):
    preview = upload(client, {"l.csv": "date,ring,meter\n2026-12-01,R-1,50\n"})
    assert "1 new record 0 new rings" in words(preview)
    log(ring, "meter", 1, 90)
    assert "Needs attention" in step(client, "import").text
    assert not Record.objects.filter(meter=50).exists()


def test_questions_are_answered_and_mappings_remembered(client, ring):
    sheet = "When,ring,Job,P1\n11/11/2026,R-1,Wobble,0.3\n10/11/2026,R-1,Wobble,0.3\n"
    assert "headings are not recognised" in upload(client, {"l.csv": sheet}).text
    page = step(client, "check", **{"column:when": "date"}).text
    assert "How are dates written?" in page and "What is the unit" in page
    answers = {
        "column:when": "date",
        "task:wobble": "tilting",
        "answer:0:date_order": "dmy",
        "answer:0:unit": "mm",
    }
    assert "Ready to import" in step(client, "check", **answers).text
    step(client, "import")
    assert Record.objects.filter(date="2026-11-10", task="tilting").exists()
    assert (
        "Ready to import"
        in upload(client, {"m.csv": "When,ring,Job,P1\n2026-11-20,R-1,Wobble,0.4 mm\n"}).text
    )


def test_another_sites_rings_and_imports_are_out_of_reach(client, other_site, outsider, technician):
    add_ring(other_site, "Q-1", machine="Digger")
    files = {
        "l.csv": "date,ring,machine,task\n2026-12-01,Q-1,,greased\n2026-12-01,,Digger,greased\n",
        "r.csv": f"site,machine,model\nQuarry,New,{IMO_130}\n",
    }
    page = upload(client, files).text
    assert "No ring of yours" in page and "You manage no machine" in page and "do not manage the site" in page
    for user, status in ((outsider, 404), (technician, 403)):
        client.force_login(user)
        assert step(client, "discard").status_code == status


def test_undo_voids_everything_and_a_mended_file_can_follow(client):
    upload(client, SAMPLES | {"rings.csv": SAMPLES["rings.csv"].replace(b"0.06 in", b"0.6 in")})
    step(client, "import")
    assert "Undone" in step(client, "undo").text
    assert (Record.objects.count(), Record.objects.valid().count()) == (138, 0)
    assert not Ring.objects.filter(removed_on=None).exists()
    assert not Alert.objects.filter(closed_at=None).exists()
    upload(client, SAMPLES)
    step(client, "import")
    assert_samples_status()


def test_undo_brings_back_what_the_import_corrected(client, ring):
    log(ring, "tilting", 0, 100, ["1.60"] * 4)
    upload(client, {"l.csv": "date,ring,meter,unit,1,2,3,4\n2026-12-01,R-1,100,mm,.3,.3,.3,.3\n"})
    step(client, "check", **{"answer:0:changed": "correct"})
    step(client, "import")
    assert status_of(ring).condition == "ok"
    step(client, "undo")
    assert status_of(ring).condition == "at_limit"


def test_a_large_import_waits_for_the_worker_and_outlives_a_dead_one(client, monkeypatch, time_machine):
    monkeypatch.setattr(jobs, "SMALL_BYTES", 0)
    assert "<progress" in upload(client, SAMPLES).text
    run_imports()
    step(client, "import")
    imports.claim(Import.objects.get())
    run_imports()
    assert not Record.objects.exists()
    time_machine.shift(jobs.SILENCE * 2)
    run_imports()
    run_imports()
    assert (Import.objects.get().state, Record.objects.count()) == ("stored", 69)


def test_a_fault_while_storing_leaves_nothing(client, monkeypatch):
    upload(client, SAMPLES)
    monkeypatch.setattr(imports, "write_status", lambda *args, **kwargs: 1 / 0)
    assert "nothing was changed" in step(client, "import").text
    assert (Site.objects.count(), Ring.objects.count(), Record.objects.count()) == (1, 0, 0)


def test_too_many_rows_are_refused(client, monkeypatch):
    monkeypatch.setattr(jobs, "most_rows", lambda: 20)
    assert "takes 20 rows at a time" in upload(client, SAMPLES).text
    assert Import.objects.get().report["error_count"] == 1


def test_a_forgotten_upload_is_discarded(client, time_machine):
    upload(client, SAMPLES)
    folder = Import.objects.get().folder
    time_machine.shift(dt.timedelta(days=8))
    run_imports()
    assert not Import.objects.exists() and not folder.exists()


def test_the_template_is_understood(client):
    page = upload(client, {"t.xlsx": b"".join(client.get("/imports/template/").streaming_content)}).text
    assert "nothing new" in page and "column is ignored" not in page


def test_an_answer_changed_after_the_preview_is_previewed_and_not_ignored(client, site):
    ring, method = add_ring(site, "R-1"), "answer:0:method"
    assert "read as tilting" in upload(client, {"l.csv": "date,ring,point 1 (mm)\n2026-12-01,R-1,0.3\n"}).text

    assert "nothing is imported yet" in step(client, "import", **{method: "depression"}).text
    assert not ring.records.exists()
    step(client, "import", **{method: "depression"})
    assert ring.records.get().task == "depression"


def test_a_register_row_that_awaits_an_answer_is_not_echoed_by_its_log_rows(client, site):
    register = f"site,machine,ring,model,installed\n{site},Crane 9,R-9,{IMO_130},03/04/2026\n"
    page = upload(client, {"r.csv": register, "l.csv": "date,machine,task\n2026-12-01,Crane 9,greased\n"})
    assert "1 thing to settle" in words(page) and "How are dates written?" in page.text


def test_a_heading_mapped_for_registers_is_no_changed_answer_in_a_log(client, manager, ring):
    ImportMapping.objects.create(user=manager, columns={"ref": "serial"})
    page = upload(client, {"l.csv": "date,ring,meter,Ref\n2026-12-01,R-1,50,A\n"})
    assert '<option value="serial" selected>' in page.text
    assert "Imported" in step(client, "import", **{"column:ref": "serial"}).text
