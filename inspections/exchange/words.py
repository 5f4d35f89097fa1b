"""The words that people use for tasks, results and units."""

from .headings import by_synonym, key

# A name before the colon is the task; after it comes the result that the name implies.
# A measurement that does not say by which method has no task yet.
TASKS = by_synonym(
    {
        "tilting": "tilt, tilt test, tilting test, tilting clearance, tilt clearance, tilting measurement, "
        "tilt measurement, tilting check, tilt check, tilting play, rocking, rocking test, rock test, "
        "rocking clearance, rocking check, kippspiel",
        "depression": "depression test, depression measurement, depression check, settlement, axial drop, "
        "axial reduction, drop test, sinking, absenkung",
        ":": "clearance, clearance check, clearance measurement, measurement, measured, play, wear check, "
        "wear measurement, bearing play",
        ":baseline": "baseline, base, base measurement, new base",
        "bolts": "bolt, bolt check, bolts check, bolts checked, check bolts, bolt inspection, bolt torque, "
        "bolt torque check, torque, torque check",
        "bolts:ok": "bolts ok",
        "bolts:retightened": "retorque, retorqued, retighten, retightened, bolts retightened, "
        "bolts retorqued, bolt retorque, retorque bolts, bolts tightened",
        "bolts:loose": "loose bolt, loose bolts, bolts loose",
        "bolts:replaced": "bolts replaced, bolt replacement, new bolts, replaced bolts",
        "lubrication": "grease, greased, greasing, regreased, regrease, regreasing, lube, lubed, lubricate, "
        "lubricated, relubrication, relubricated, schmierung",
        "lubrication:raceway": "raceway greased, greased raceway, grease raceway",
        "lubrication:gear": "gear greased, greased gear, grease gear",
        "seals": "seal, seal check, seals checked, seal inspection",
        "seals:replaced": "seal replaced, seals replaced",
        "finding": "defect, fault, observation",
        "backlash": "gear backlash, backlash check",
        "commissioning": "commissioned",
        "meter": "hours, hour meter, meter reading, meter read, hour reading, hours reading, "
        "hour meter reading, smu, smu reading",
        "meter replaced": "new meter, meter changed, meter change, meter replacement, hour meter replaced, "
        "new hour meter, meter reset",
        "washed": "wash, washing, washed down, wash down, cleaned",
        "finding:pressure wash": "pressure wash, pressure washed, jet washed",
        "laid up": "lay up, stored, mothballed, out of service",
        "back in service": "returned to service, return to service, recommissioned",
        "base accepted": "",
        "as-new clearance": "",
        "finding closed": "",
        "reviewed": "",
        "void": "",
    }
)
RESULTS = by_synonym(
    {
        "ok": "okay, good, pass, passed, fine, tight, all tight, satisfactory",
        "baseline": "base, new base, new baseline",
        "retightened": "retighten, retorqued, retorque, tightened",
        "loose": "loose bolt, loose bolts",
        "replaced": "renewed, changed",
        "both": "raceway and gear, raceway gear",
        "gear": "gear only",
        "raceway": "raceway only",
        "seal": "damaged seal, seal damaged",
        "noise": "noisy",
        "metal": "metal in grease, metal in the grease",
        "crack": "cracked, cracks",
        "teeth": "damaged teeth, tooth",
        "pressure wash": "pressure washed",
    }
)
ENVIRONMENTS = by_synonym(
    {"clean": "indoor, indoors", "outdoor": "outdoors, outside", "aggressive": "", "extreme": ""}
)
LIMIT_KINDS = by_synonym({"increase": "increase over base", "total": "total play", "multiple": "x, times"})
LOAD_UNITS = by_synonym(
    {"kg": "", "t": "tonne, tonnes", "lb": "lbs, lbf", "kN": "", "kNm": "", "ft-lb": "ft-lbs, lb-ft"}
)
_LENGTH_UNITS = by_synonym(
    {
        "mm": "millimetre, millimetres, millimeter, millimeters",
        "in": "inch, inches, ins",
        "thou": "mil, mils, thousandths, 0.001 in",
    }
)
TORQUE_UNITS = by_synonym({"Nm": "", "ft-lb": "ft-lbs, lb-ft"})
HOURS = {"", "h", "hr", "hrs", "hour", "hours", "smu", "std"}
YES = {"yes", "y", "x", "true", "1", "done", "ok", "stop", "✓", "✔", "ja"}
NO = {"no", "n", "false", "0", "nein"}
NOTHING = {"", "-", "--", "–", "—", "n/a", "na", "n.a.", "#n/a", "null", "none", "nan", "unknown", "?"}
FAILED = {"#n/a", "nan"}  # some programs' empty cell, and others' failed calculation


def length_unit(text: str) -> str:
    return "in" if text in ('"', "″", "”", "''") else _LENGTH_UNITS.get(key(text), "")
