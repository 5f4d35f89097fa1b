"""The `slewtrack` command, which is also `manage.py`."""

import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, execute_from_command_line, get_commands, load_command_class

from slewtrack import __version__

APPS_WITH_DATA = {"inspections", "slewtrack.accounts"}
COMMANDS_WITHOUT_DATA = {"backtest"}


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in (["--version"], ["version"]):
        print(__version__)
        return
    # The demo has its own data, and that must be known before the settings are read.
    if arguments[:1] == ["serve"] and "--demo" in arguments:
        os.environ["SLEWTRACK_DEMO"] = "true"
    try:
        django.setup()
        if _needs_tables(arguments):
            from slewtrack.upgrade import require_current_database

            require_current_database()
    except (ImproperlyConfigured, CommandError) as error:
        sys.exit(f"SlewTrack cannot start. {error}")
    if arguments in ([], ["help"], ["--help"], ["-h"]):
        print(_overview())
    else:
        execute_from_command_line()


def _needs_tables(arguments: list[str]) -> bool:
    if not arguments or {"--help", "-h"} & set(arguments) or arguments[0] in COMMANDS_WITHOUT_DATA:
        return False
    return get_commands().get(arguments[0]) in APPS_WITH_DATA


def _overview() -> str:
    """SlewTrack's own commands, without the thirty that Django brings."""
    own = {
        name: app for name, app in get_commands().items() if app in {*APPS_WITH_DATA, "slewtrack", "catalog"}
    }
    lines = [
        f"  {name:<13}{load_command_class(app, name).help.partition('. ')[0].rstrip('.')}"
        for name, app in sorted(own.items())
    ]
    return "\n".join(["Usage: slewtrack COMMAND [--help]", "", *lines])
