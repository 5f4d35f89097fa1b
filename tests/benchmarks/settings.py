"""The real settings, and a route to the floor page."""

from slewtrack.settings import *  # noqa: F403

ROOT_URLCONF = "tests.benchmarks.floors"
