from inspections import wording
from tests.fleet import add_ring, log, status_of


def plain(text):
    return text.replace("\xa0", " ")


def test_a_verdict_gives_wear_limit_source_and_the_next_check(samples):
    report = status_of(samples["R-102"]).report
    assert plain(wording.verdict(report)) == (
        "Wear is 1.15 mm, 78 % of the 1.48 mm limit (IMO DV 105 E, Table 7, 25 mm ball). "
        "Measure again by meter 740, expected 1 Dec 2026."
    )
    assert plain(wording.due_sentence(report["due"]["lubrication"])).endswith("please read the meter.")
    assert wording.due_sentence(status_of(samples["R-302"]).report["due"]["clearance"]).startswith(
        "No record yet."
    )


def test_loose_bolts_are_due_now_on_the_day_they_are_found(ring):
    log(ring, "bolts", result="loose")
    due = status_of(ring).report["due"]["bolts"]
    assert wording.task_label("bolts", due) == "Replace bolts"
    assert wording.due_sentence(due).startswith("Due now. Replace all bolts")


def test_a_ring_at_its_limit_is_not_told_to_measure_again(ring):
    log(ring, "tilting", 0, 300, ["1.5"] * 4)
    assert plain(wording.verdict(status_of(ring).report)).endswith("Table 7, 20 mm ball).")


def test_a_late_base_alone_does_not_read_as_a_figure_of_wear(site):
    ring = add_ring(site)
    log(ring, "tilting", 0, 300, ["1.0"])
    sentence = plain(wording.wear_sentence(status_of(ring).report))
    assert sentence.startswith("No wear has been measured since the late base. The limit is 1.30 mm")
