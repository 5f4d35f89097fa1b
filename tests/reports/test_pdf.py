from io import BytesIO

from pypdf import PdfReader

from inspections.reports import pdf


def pages(*story):
    return [page.extract_text() for page in PdfReader(BytesIO(pdf.render("Test", story))).pages]


def test_polish_and_cyrillic_names_print():
    assert "Żuraw Łódź, Кран Їжак ≥ 1" in pages(pdf.text("Żuraw Łódź, Кран Їжак ≥ 1"))[0]


def test_markup_stays_text():
    typed = '<img src="x.png"/> <b>A & B'
    assert pages(pdf.facts([("Note", typed)], 1), pdf.table(["Note"], [[typed]], [1]))[0].count(typed) == 2


def test_a_character_that_the_font_lacks_is_named_not_dropped():
    assert "R[U+8D77]1" in pages(pdf.text("R起1"))[0]


def test_a_long_table_repeats_its_headings_on_numbered_pages():
    first, second = pages(pdf.table(["Reading"], [[row] for row in range(60)], [1]))
    assert "Page 1 of 2" in first
    assert "Page 2 of 2" in second
    assert "Reading" in second


def test_a_note_longer_than_a_page_runs_on():
    note = "line\n" * 150 + "end"
    assert "end" in pages(pdf.table(["Note"], [["short"], [note]], [1]))[-1]
    assert "end" in pages(pdf.facts([("Note", note)], 1))[-1]
