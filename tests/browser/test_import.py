from inspections.models import Record
from tests.fleet import IMO_130


def test_a_manager_answers_a_question_imports_and_undoes(
    sign_in, manager, assert_accessible, settings, tmp_path
):
    settings.DATA_DIR = tmp_path
    files = {
        "rings.csv": f"Crane;Part no;Fitted\nCrane 1;{IMO_130};2020-01-01\n",
        "log.csv": "Date;Crane;Zähler;P1 (mm)\n01/01/2020;Crane 1;0;0,20\n03/04/2021;Crane 1;900;1,50\n",
    }
    page = sign_in(manager, "/imports/")
    assert_accessible(page)
    page.get_by_label("Spreadsheets").set_input_files(
        [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in files.items()]
    )
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("How are dates written?").select_option("dmy")
    page.get_by_label("Zähler").select_option("meter")
    assert_accessible(page)
    page.get_by_role("button", name="Preview again").click()
    page.get_by_text("Must stop").wait_for()
    assert_accessible(page)
    page.get_by_role("button", name="Import all").click()
    page.get_by_text("Undo this import").click()
    assert Record.objects.valid().get(date="2021-04-03").meter == 900
    page.get_by_role("button", name="Void the whole import").click()
    page.get_by_role("heading", name="Undone").wait_for()
    assert not Record.objects.valid().exists()
