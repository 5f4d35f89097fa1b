"""The real settings on a temporary data folder. Set DATABASE_URL to run the suite on PostgreSQL."""

import atexit
import os
import shutil
import tempfile

# A developer's own installation must not leak into the tests.
for name in [name for name in os.environ if name.startswith("SLEWTRACK_")] + ["REDIS_URL", "EMAIL_URL"]:
    os.environ.pop(name, None)
folder = tempfile.mkdtemp(prefix="slewtrack-test-")
atexit.register(shutil.rmtree, folder, ignore_errors=True)
os.environ.update(SLEWTRACK_DATA_DIR=folder, SLEWTRACK_ENV_FILE=os.devnull, SLEWTRACK_TIME_ZONE="UTC")
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"  # Playwright runs an event loop in the tests' thread

from slewtrack.settings import *  # noqa: E402, F403
from slewtrack.settings import DATA_DIR, DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that threads lock it as they do in use. Nothing here has to outlive a power cut.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["TEST"] = {"NAME": f"test_slewtrack_{os.getpid()}"}

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
