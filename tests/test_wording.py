from inspections import wording
from tests.fleet import log, status_of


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
