"""The `slewtrack` command, which is also `manage.py`."""

import os
import sys

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "slewtrack.settings")
    # The demo has its own data, and that must be known before the settings are read.
    if sys.argv[1:2] == ["serve"] and "--demo" in sys.argv:
        os.environ["SLEWTRACK_DEMO"] = "true"
    try:
        settings.INSTALLED_APPS  # noqa: B018 - reads the settings, so that a bad one is told without a traceback
    except ImproperlyConfigured as error:
        sys.exit(f"SlewTrack cannot start. {error}")
    execute_from_command_line()
