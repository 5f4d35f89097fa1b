"""The service factor of a load case: the owner's own, or one from a maker's Table 1."""

from catalog.duty.inputs import LoadCase
from catalog.duty.quantities import BadFigure
from catalog.duty.steps import Step, Verdict, Working
from catalog.tables import IMO_MANUAL, ROTEK_MANUAL, read_table

# The later IMO edition prints the same table with a row slipped, so both editions use this one.
_TABLES = {"imo_service_factors": IMO_MANUAL, "rotek_service_factors": ROTEK_MANUAL}


def applications_of(method: str) -> set[str]:
    return {row["key"] for table in _TABLES for row in read_table(table) if method in row["methods"].split()}


def service_factor(working: Working, case: LoadCase, method: str) -> float | None:
    name = "Minimum service factor" if method == "rotek" else "Service factor"
    if case.factor:
        working.steps.append(Step("service_factor", name, "Entered with the load case", case.factor))
        return case.factor
    for table, manual in _TABLES.items():
        for row in read_table(table):
            if row["key"] == case.application:
                source = f"{manual}, Table 1, {row['application']}"
                working.steps.append(Step("service_factor", name, source, float(row["factor"])))
                if method not in row["methods"].split():
                    note = (
                        "This maker's table does not have the application. Choose from it, or give a factor."
                    )
                    working.judge(Verdict.OPEN, note)
                elif row.get("dynamic"):
                    working.judge(Verdict.ASK, "Dynamic capacity may govern this application.")
                return float(row["factor"])
    return None


def required_factor(working: Working, case: LoadCase, method: str) -> float:
    factor = service_factor(working, case, method)
    if factor is None:
        raise BadFigure("This check needs a service factor. Give one, or choose an application.", "factor")
    return factor
