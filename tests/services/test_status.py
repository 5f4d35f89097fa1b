"""The order of urgency."""

from tests.fleet import add_ring, log, status_of


def test_a_ring_to_measure_sooner_comes_before_a_more_worn_one_that_wears_slowly(site):
    def measured(age, readings):
        ring = add_ring(site, installed=age)
        for number, reading in enumerate(readings):
            days = age * number // 2
            log(ring, "tilting", age - days, days * 4, [reading] * 4)
        log(ring, "bolts", result="ok")
        log(ring, "lubrication")
        return status_of(ring)

    fast, slow = measured(40, ["0.20", "0.50", "0.90"]), measured(4000, ["0.20", "0.60", "1.00"])
    assert (fast.condition, slow.condition) == ("ok", "ok")
    assert "measure_sooner" in fast.flags and "measure_sooner" not in slow.flags
    assert fast.wear_percent < slow.wear_percent and fast.urgency > slow.urgency
