import json
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from catalog.designations import UnknownModel, decode
from catalog.summaries import summary


class Command(BaseCommand):
    help = "Show the maker's wear limit, and its source, for IMO and Rotek model numbers."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "models", nargs="+", metavar="MODEL", help='quote one with spaces: "12-25 1255/1-03250" A10-35N1L'
        )
        parser.add_argument("--json", action="store_true", help="print a JSON list, in the order given")

    def handle(self, *args: Any, **options: Any) -> None:
        results = [_look_up(model) for model in options["models"]]
        if options["json"]:
            self.stdout.write(json.dumps(results, indent=2))
        else:
            for result in results:
                if "error" not in result:
                    self.stdout.write(_in_words(result))
        if errors := [result["error"] for result in results if "error" in result]:
            raise CommandError("\n".join([*errors, "Put a number that has spaces in quotes."]))


def _look_up(model: str) -> dict[str, Any]:
    try:
        return summary(decode(model))
    except UnknownModel as error:
        return {"model": model, "manufacturer": None, "limit_mm": None, "source": None, "error": str(error)}


def _in_words(result: dict[str, Any]) -> str:
    limit = result["printed"]
    if limit and not limit.endswith("mm"):
        limit += f" ({result['limit_mm']} mm)"
    lines = [
        f"{result['manufacturer']} {result['model']}, {result['family']}",
        f"Clearance may increase by {limit}." if limit else "No published limit.",
        result["source"],
    ]
    if limit and result["element_inferred"]:
        lines.append(f"The element diameter, {result['element_mm']} mm, is inferred from the number.")
    if not result["listed"]:
        lines.append("Read from the number alone: no single catalog row has it.")
    return "\n  ".join(lines)
