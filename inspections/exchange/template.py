"""An empty register and log to fill in. Headings stay English, as that is how they are recognised."""

from django.utils.translation import gettext as _

from .export import Listing

RINGS = Listing(
    "Rings",
    [
        *("site", "machine", "ring", "manufacturer", "model", "installed", "meter at installation"),
        *("environment", "position", "serial", "removed", "limit", "limit kind", "limit source"),
    ],
    [],
)
LOG = Listing(
    "Log",
    [
        *("date", "ring", "meter", "task", "unit", "point 1", "point 2", "point 3", "point 4"),
        *("result", "performed by", "notes"),
    ],
    [],
)


def guide() -> Listing:
    rows = [
        ("Rings", "site, machine", _("Needed. New ones are added.")),
        ("Rings", "ring", _("Its tag, such as R-101. Made up for you if empty.")),
        ("Rings", "manufacturer, model", _("As on the nameplate, such as IMO and 12-25 1255/1-03250.")),
        (
            "Rings",
            "installed, removed",
            _("Such as 2024-03-25. Leave empty if unknown, or still in service."),
        ),
        ("Rings", "environment", _("clean, outdoor, aggressive or extreme. Empty means outdoor.")),
        ("Rings", "position", _("Only if the machine has several rings, such as yaw.")),
        ("Rings", "limit", _("Only for your own limit, with its unit, such as 0.06 in. Give its source.")),
        ("Rings", "limit kind", _("increase (over the base), total (of play) or multiple (of the base).")),
        ("Log", "date, ring", _("Needed. In place of the ring, a column headed machine will do.")),
        ("Log", "meter", _("The machine's hour meter, if it was read.")),
        ("Log", "task", _("tilting, depression, bolts, lubrication, seals, finding, meter, meter replaced.")),
        ("Log", "unit", _("mm, in or thou. Needed for measurements.")),
        ("Log", "point 1, point 2", _("The reading at each marked point. Add columns as you need them.")),
        ("Log", "result", _("For bolts: ok, retightened, loose or replaced. For a new base: baseline.")),
    ]
    return Listing("Guide", [_("Sheet"), _("Column"), _("What to write")], rows)
