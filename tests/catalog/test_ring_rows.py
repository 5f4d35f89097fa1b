"""The rows are checked against each other, since a scan misreads single cells."""

from collections import Counter, defaultdict
from decimal import Decimal
from importlib.resources import files

import pytest

from catalog.ring_rows import all_rings, doubtful_cells
from catalog.rings import find_ring
from catalog.tables import read_table

RATINGS = [f"{state}_{way}_kn" for state in ("static", "dynamic") for way in ("radial", "axial", "holding")]


def imo_series():
    series = defaultdict(list)
    for ring in all_rings():
        if ring.manufacturer == "IMO" and ring.series != "standard":
            series[ring.series, ring.gear].append(ring)
    return series.values()


def test_every_data_row_is_there_once_and_spelt_as_printed():
    assert Counter(ring.manufacturer for ring in all_rings()) == {"IMO": 295, "Rotek": 303}
    printed = [row["model"] for name in ("imo_rings", "rotek_rings") for row in read_table(name)]
    assert [ring.model for ring in all_rings()] == printed
    assert len(set(printed)) == len(printed)


def test_every_data_file_names_its_source():
    for file in (files("catalog") / "data").iterdir():
        assert file.read_text(encoding="utf-8").startswith(("# Source: ", "# IMO ", "# Rotek ")), file.name


def test_pitch_diameter_is_teeth_times_module():
    geared = [ring for ring in all_rings() if ring.pitch_diameter_mm and ring.teeth]
    assert len(geared) > 350
    for ring in geared:
        assert abs(ring.teeth * ring.module_mm - ring.pitch_diameter_mm) < 0.16, ring.model


def test_the_tips_of_the_teeth_lie_within_two_modules_of_the_pitch_circle():
    for ring in all_rings():
        tips = ring.outside_mm if ring.gear == "external" else ring.inside_mm
        if tips and ring.pitch_diameter_mm:
            outwards = (tips - ring.pitch_diameter_mm) / 2 / ring.module_mm
            addendum = outwards if ring.gear == "external" else -outwards
            assert 0.3 < addendum < 2.2 or "Corrected" in ring.notes, ring.model


def test_diameters_nest_from_the_bore_to_the_outside():
    for ring in all_rings():
        raceway = ring.designation.raceway_mm if ring.manufacturer == "IMO" else None
        sizes = [ring.inside_mm, ring.inner.diameter_mm, raceway, ring.outer.diameter_mm, ring.outside_mm]
        known = [size for size in sizes if size]
        assert known == sorted(set(known)), ring.model


def test_imo_ratings_grow_with_the_raceway_within_a_series():
    for rings in imo_series():
        rings = sorted(rings, key=lambda ring: ring.designation.raceway_mm)
        for name in RATINGS:
            known = [getattr(ring, name) for ring in rings if getattr(ring, name)]
            assert known == sorted(known), (rings[0].source, name)


def test_imo_static_axial_ratings_are_proportional_to_the_raceway():
    for rings in imo_series():
        per_mm = [
            ring.static_axial_kn / ring.designation.raceway_mm for ring in rings if ring.static_axial_kn
        ]
        assert max(per_mm) / min(per_mm) < 1.01, rings[0].source


def test_rotek_series_3000_moments_follow_from_thrust_and_track():
    rings = [ring for ring in all_rings() if ring.series == "3000" and ring.moment_knm]
    assert len(rings) == 87
    for ring in rings:
        ratio = ring.static_axial_kn * ring.designation.raceway_mm / 1000 / ring.moment_knm
        assert 4.2 < ratio < 4.55, ring.model


def test_a_doubtful_cell_is_empty_and_listed_on_its_ring():
    rows = {row["model"]: row for name in ("imo_rings", "rotek_rings") for row in read_table(name)}
    for cell in doubtful_cells():
        assert rows[cell.model][cell.column] == ""
        assert cell in find_ring(cell.model).doubts
    assert find_ring("32-20 1250/2-06750").dynamic_holding_kn is None


def test_an_imo_row_reads_as_printed():
    ring = find_ring("12-25 1255/1-03250")
    assert (ring.outside_mm, ring.inside_mm, ring.weight_kg, ring.module_mm, ring.teeth) == (
        1355,
        1110,
        195,
        10,
        113,
    )
    assert (ring.outer.diameter_mm, ring.outer.holes, ring.inner.diameter_mm) == (1315, 42, 1194)
    assert (ring.static_radial_kn, ring.static_axial_kn, ring.tooth_force_max_kn) == (1240, 3346, 86)


def test_a_rotek_row_is_converted_and_split_tables_pair_up():
    ring = find_ring("A10-35N1L")
    assert (ring.outside_mm, ring.outer.hole, ring.clearance) == (Decimal("990.6"), "3/4-10", None)
    assert (round(ring.static_axial_kn), round(ring.moment_knm)) == (3332, 685)  # 749,000 lb; 505,000 ft-lb
    assert find_ring("3R8-88N9").teeth == 119
    inner = find_ring("A12-18E5").inner
    assert (inner.holes, inner.spaced_for) == (23, 24)


@pytest.mark.parametrize(
    ("model", "kind", "printed", "safe"),
    [
        ("91-20 0641/1-07132", "axial tilting", "0 to 0.5 mm", "0"),
        ("11-32 0823/2-02613", "axial tilting", "0.13 to 0.52 mm", "0.13"),
        ("32-20 1400/2-06760", "axial", "at most 0.07 mm", "0"),
        ("12-16 0344/2-01873", "axial tilting", "none, or preloaded", "0"),
    ],
)
def test_wear_is_counted_from_the_tight_end_of_the_as_new_range(model, kind, printed, safe):
    clearance = find_ring(model).clearance
    assert (clearance.kind, clearance.printed, clearance.safe_mm) == (kind, printed, Decimal(safe))
