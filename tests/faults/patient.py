"""The real settings with a long time limit for mail, for tests that hold senders up on purpose."""

from slewtrack.settings import *  # noqa: F403

EMAIL_TIMEOUT = 300
