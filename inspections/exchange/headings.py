"""The headings that people give their columns. The first name of each field is the one that we write."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

LOG, REGISTER = "log", "register"
IGNORE = "ignore"

COMMON = {
    "site": "site name, location, yard, depot, plant, project, branch, standort",
    "machine": "machine name, machine id, machine no, machine number, equipment, equipment id, equipment no, "
    "equipment name, asset, asset id, asset no, asset name, crane, crane no, vehicle, unit no, unit id, "
    "unit number, fleet no, fleet number, plant no, turbine, maschine",
    "ring": "ring tag, ring id, ring no, ring number, ring name, tag, tag no, bearing, bearing id, "
    "bearing no, bearing tag, slewing ring, slew ring, slewing bearing, slew bearing, swing bearing",
    "notes": "note, comment, comments, remark, remarks, observations, bemerkung, bemerkungen",
    "grease": "grease used, grease type, lubricant",
}
FIELDS = {
    LOG: COMMON
    | {
        "date": "day, inspection date, date of inspection, service date, date done, done on, date measured, "
        "measurement date, date of measurement, measured on, visit date, work date, reading date, "
        "check date, date time, timestamp, datum, fecha",
        "time": "time of day, uhrzeit",
        "meter": "hours, hour, hrs, smu, smr, smu hours, smu reading, hour meter, hour metre, hours meter, "
        "hour meter reading, meter reading, meter hours, engine hours, machine hours, operating hours, "
        "running hours, run hours, service hours, op hours, hobbs, betriebsstunden",
        "task": "work, work done, job, job type, activity, action, type, event, service, service type, "
        "check, test, method, inspection, inspection type, task name, task type, work type, maintenance",
        "result": "outcome, results, status",
        "unit": "units, uom, unit of measure, einheit",
        "point": "measuring point, measurement point, measured point, point no, point number, points, pt, "
        "position, pos, mp, messpunkt",
        "reading": "value, clearance, play, measurement, measured value, measured, dial reading, "
        "tilting clearance, gap",
        "side": "under",
        "test load": "load",
        "test load unit": "load unit",
        "gauge radius": "",
        "gauge": "gage, gauge no, gauge id, instrument, dial gauge",
        "setup": "",
        "stop": "must stop, stop machine",
        "performed by": "by, done by, technician, tech, inspector, inspected by, measured by, checked by, "
        "mechanic, engineer, fitter, who, initials",
        "done lubrication": "greased, lubricated, lubrication, greasing, lubed",
        "done bolts": "bolts, bolt check, bolts checked, bolt result",
        "done seals": "seals, seal, seal check, seals checked",
        "done washed": "washed",
        "id": "record id",
        "refers to": "",
        "supersedes": "",
        "reason": "",
        "details": "",
        "origin": "",
    },
    REGISTER: COMMON
    | {
        "manufacturer": "make, maker, brand, mfr, mfg, ring manufacturer, ring make, hersteller",
        "model": "model no, model number, ring model, ring type, type, part no, part number, drawing no, "
        "drawing number, designation, nameplate, bearing model",
        "installed": "installed on, install date, installation date, date installed, date of installation, "
        "fitted, fitted on, date fitted, commissioned, commissioning date, in service since",
        "meter at installation": "hours at installation, hours at install, meter at install, install hours, "
        "installation hours, installation meter, smu at installation, smu at install, hours when fitted, "
        "hour meter at installation, start hours, starting hours, initial hours, initial meter",
        "removed": "removed on, date removed, removal date",
        "environment": "conditions, operating conditions",
        "position": "ring position",
        "serial": "serial no, serial number, sn, ring serial",
        "limit": "wear limit, clearance limit, own limit, permissible increase",
        "limit kind": "limit type, kind of limit",
        "limit unit": "unit, units",
        "limit source": "source, source of limit",
        "clearance hours": "",
        "clearance months": "",
        "bolts hours": "bolt hours",
        "bolts months": "bolt months",
        "lubrication hours": "greasing hours",
        "lubrication months": "greasing months",
        "interval source": "",
        "bolt size": "",
        "bolt grade": "grade",
        "bolt torque": "torque",
        "planned hours a week": "planned hours, hours a week, hours per week, planned hours per week",
        "lead time": "lead weeks",
        "cost": "price",
        "time zone": "tz",
        "cap imo limits": "",
        "machine model": "machine make and model",
        "machine serial": "machine serial no, machine serial number, vin",
        "has meter": "has an hour meter",
        "retired": "retired on",
        "machine notes": "",
        "registered": "registered on",
        "element diameter": "",
        "raceway diameter": "",
    },
}
HEADING_UNIT = re.compile(
    r"(?: in)? (mm|millimet\w+|in|inch|inches|thou|mils?|um|cm|m|h|hrs?|hours|kg|t|lbs?|kn|knm|nm|ft lbs?|"
    r"weeks?|days?|months?|eur|usd|gbp)$"
)
DATE_HINT = re.compile(r" (dd? mm? y{2,4}|mm? dd? y{2,4}|yyyy mm dd)$")
SIDES = {"boom": "boom", "b": "boom", "jib": "boom"} | dict.fromkeys(
    ("counterweight", "counter weight", "cw", "cwt"), "counterweight"
)
POINT = re.compile(
    r"(?:(?:measuring |measurement )?point|pt|p|mp|messpunkt|pos|position|reading|clearance)? ?(?:no )?"
    rf"0?(?P<number>[1-9][0-9]?)(?: ?(?:under )?(?:the )?(?P<side>{'|'.join(SIDES)}))?"
)


class Heading(NamedTuple):
    field: str = ""
    unit: str = ""  # or for a date, the order that the heading spells out


@lru_cache(maxsize=5_000)
def plain(text: str) -> str:
    """Lower case, with no accents, and single spaces in place of punctuation."""
    letters = unicodedata.normalize("NFKD", text.replace("#", " no ").replace("µ", "u").replace("μ", "u"))
    bare = "".join(char for char in letters.casefold() if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", bare))


def as_text(cell: object) -> str:
    """Workbooks hold the tag 101 as the number 101.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def by_synonym(words: Mapping[str, str]) -> dict[str, str]:
    """Turn {word: "synonym, synonym"} into a look-up by `key`."""
    return {
        key(name): word for word, names in words.items() for name in (word, *names.split(",")) if key(name)
    }


@lru_cache(maxsize=5_000)
def key(text: str) -> str:
    return plain(text).replace(" ", "")


_KNOWN = {kind: by_synonym(fields) for kind, fields in FIELDS.items()}


def point_label(text: str) -> str:
    """The logbook's label for “P1” or “Point 2 (boom)”, or "" if the text names no point."""
    match = None if re.search("[0-9][.,][0-9]", text) else POINT.fullmatch(plain(text))
    return f"{match['number']} {SIDES.get(match['side'], '')}".strip() if match else ""


def recognise(cell: object, kind: str = "", mapped: Mapping[str, str] | None = None) -> Heading:
    """The field of a heading in that kind of table, or in either. The user's own mapping comes first."""
    if not kind:
        heading = recognise(cell, LOG, mapped)
        return heading if heading.field else recognise(cell, REGISTER, mapped)
    text = as_text(cell)[:100]
    if re.fullmatch("[0-9]+[.,][0-9]+", text):
        return Heading()
    whole = name = plain(re.sub(r"[(\[]\s*[\"″”]\s*[)\]]", " in", text))
    unit = ""
    if match := DATE_HINT.search(name):
        name, unit = name[: match.start()], {"d": "dmy", "m": "mdy"}.get(match[1][0], "")
    elif match := HEADING_UNIT.search(name):
        name, unit = name[: match.start()], match[1]
    chosen = (mapped or {}).get(whole, "")
    if chosen == IGNORE or chosen in FIELDS[kind] or (kind == LOG and chosen.startswith("point ")):
        return Heading(chosen, unit)
    if field := _KNOWN[kind].get(key(whole)):
        return Heading(field)
    if kind == LOG and (own := re.fullmatch("point: (.+)", text)):  # how an export heads an unusual label
        return Heading(f"point {own[1].lower()}")
    if kind == LOG and (label := point_label(name)):
        return Heading(f"point {label}", unit)
    return Heading(_KNOWN[kind].get(key(name), ""), unit)
