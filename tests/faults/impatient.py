"""The real settings with a short time limit for mail, and so a short lease, for tests that wait for one."""

from slewtrack.settings import *  # noqa: F403

EMAIL_TIMEOUT = 4
