"""The demo's rings. The model numbers are real; every site, machine and figure is invented."""

from decimal import Decimal
from typing import Any, NamedTuple

from inspections.demo.history import Life


class Invented(NamedTuple):
    machine: str
    model: str
    age_days: int
    life: Life
    environment: str = "outdoor"
    position: str = ""
    story: str = ""  # what else happens to it


def own_limit(kind: str, value: str, unit: str) -> dict[str, Any]:
    return {
        "limit_kind": kind,
        "limit_value": Decimal(value),
        "limit_unit": unit,
        "limit_source": "Invented service manual",
    }


CRANE, BIG_CRANE, STACKER = "12-25 1255/1-03250", "32-20 1400/2-06760", "11-32 0823/2-02613"
TABLE, LIFT, YAW = "10-20 0941/0-02062", "91-20 0641/1-07132", "12-50 2490/2-06530"
EXCAVATOR, RECLAIMER, DEBARKER, LOADER = "A10-35N1L", "3R8-88N9", "W13-43P2", "A14-47N5A"

# Each type's maker, lead time in weeks, cost, and the owner's own figures.
TYPES: dict[str, tuple[str, int, int, dict[str, Any]]] = {
    CRANE: ("IMO", 14, 9_800, {"bolt_size": "M20", "bolt_grade": "10.9"}),
    BIG_CRANE: ("IMO", 26, 31_000, {"bolt_size": "M24", "bolt_grade": "10.9"}),
    STACKER: ("IMO", 12, 6_400, {"bolt_size": "M20", "bolt_grade": "10.9"}),
    TABLE: ("IMO", 8, 2_900, {"bolt_size": "M12", "bolt_grade": "10.9"}),
    LIFT: ("IMO", 8, 1_700, {"bolt_size": "M16", "bolt_grade": "10.9"}),
    YAW: ("IMO", 30, 46_000, {"bolt_size": "M30", "bolt_grade": "10.9"}),
    EXCAVATOR: ("Rotek", 16, 8_200, {"bolt_size": "3/4-10", "bolt_grade": "8"}),
    RECLAIMER: ("Rotek", 32, 58_000, {"bolt_size": "1-8", "bolt_grade": "8"}),
    DEBARKER: ("Rotek", 20, 12_500, {}),
    LOADER: ("Rotek", 16, 13_400, {"bolt_size": "M20", "bolt_grade": "10.9"}),
    "TT-400": ("Invented Co", 6, 1_200, own_limit("total", "0.057", "in")),
    "TT-900": ("Invented Co", 10, 4_100, own_limit("multiple", "5", "")),
    "PB-2": ("Invented Co", 24, 19_000, own_limit("increase", "1.5", "mm")),
}

SITES = {
    "Demo Harbour": [
        Invented("Quay crane 1", CRANE, 1500, Life(38, 0.42)),
        Invented("Quay crane 2", CRANE, 1650, Life(36, 0.79, speeding=0.35)),
        Invented("Quay crane 3", CRANE, 1250, Life(42, 1.03, speeding=0.55)),
        Invented("Quay crane 4", CRANE, 1900, Life(30, 0.58, neglected=("lubrication",))),
        Invented("Quay crane 5", CRANE, 420, Life(40, 0.12), story="replaced"),
        Invented("Quay crane 6", CRANE, 1400, Life(34, 0.66, speeding=0.4)),
        Invented(
            "Ship loader 1", BIG_CRANE, 1300, Life(32, 0.93, speeding=0.3), "aggressive", story="ordered"
        ),
        Invented("Ship loader 2", BIG_CRANE, 1100, Life(28, 0.47), "aggressive"),
        Invented("Reach stacker 1", STACKER, 1350, Life(35, 0.51), story="loose bolts"),
        Invented("Reach stacker 2", STACKER, 980, Life(33, 0.33), story="corrected"),
        Invented("Reach stacker 3", STACKER, 1750, Life(31, 0.83, speeding=0.2), story="planned"),
        Invented("Deck crane", STACKER, 1200, Life(12, 0.21), "aggressive", story="washed"),
        Invented("Gangway", LIFT, 1500, Life(6, 0.18, points=2), story="no meter"),
    ],
    "Demo Quarry": [
        Invented("Excavator 1", EXCAVATOR, 2100, Life(36, 0.55, method="depression", unit="in")),
        Invented("Excavator 2", EXCAVATOR, 1900, Life(40, 0.81, 0.3, "depression", "in")),
        Invented("Excavator 3", EXCAVATOR, 1200, Life(34, 0.29, unit="in", neglected=("bolts",))),
        Invented("Excavator 4", EXCAVATOR, 1500, Life(38, 0.44, unit="in"), story="crack"),
        Invented("Excavator 5", EXCAVATOR, 2400, Life(25, 0.2, 0, "depression", "in", first_measured=0.6)),
        Invented("Reclaimer", RECLAIMER, 1500, Life(45, 0.62, speeding=0.2, unit="thou", points=8)),
        Invented("Debarker", DEBARKER, 900, Life(30, 0.22)),
        Invented("Material handler 1", LOADER, 1700, Life(37, 0.48), story="seal"),
        Invented("Material handler 2", LOADER, 1450, Life(33, 0.69, speeding=0.25, neglected=("clearance",))),
        Invented("Dragline", LOADER, 1600, Life(22, 0.36, idle_days=45), story="laid up"),
    ],
    "Demo Works": [
        Invented("Welding table 1", TABLE, 1800, Life(44, 0.31), "clean"),
        Invented("Welding table 2", TABLE, 1800, Life(41, 0.27), "clean"),
        Invented("Paint carousel", TABLE, 1300, Life(58, 0.54), "clean"),
        Invented("Jib crane", LIFT, 2000, Life(9, 0.16, points=2), "clean"),
        Invented("Boom lift 1", "TT-400", 1400, Life(14, 0.45, unit="in", points=2)),
        Invented("Boom lift 2", "TT-400", 1650, Life(16, 0.92, speeding=0.3, unit="in", points=2)),
        Invented(
            "Boom lift 3", "TT-400", 700, Life(12, 0.14, unit="in", points=2, neglected=("lubrication",))
        ),
        Invented("Boom lift 4", LIFT, 24, Life(15, 0, first_measured=None)),
        Invented("Truck crane", "TT-900", 1500, Life(18, 0.5)),
    ],
    "Demo Wind Farm": [
        *(
            Invented(f"Turbine {number}", model, age, Life(20, worn, speeding), "extreme", position)
            for number, age, wear in (
                (1, 2000, (0.38, 0.44)),
                (2, 2000, (0.41, 0.77)),
                (3, 1500, (0.26, 0.3)),
                (4, 900, (0.15, 0.19)),
            )
            for model, position, worn, speeding in (
                (YAW, "yaw", wear[0], 0),
                ("PB-2", "pitch", wear[1], wear[1] / 2),
            )
        ),
    ],
}
