"""The Celery app. Each installed app's `tasks` module registers its own periodic tasks."""

import os
import sys
from typing import Any

from celery import Celery
from celery.signals import celeryd_init
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "slewtrack.settings")

app = Celery("slewtrack")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@celeryd_init.connect
def refuse_a_worker_without_redis(**kwargs: Any) -> None:
    """Only `celery worker` sends this signal. On a queue in its own memory it would idle for ever."""
    if not settings.REDIS_URL:
        sys.exit("A separate worker needs REDIS_URL. Set it, or run `slewtrack serve`, which has a worker.")
