"""The Celery app. Each installed app's `tasks` module registers its own periodic tasks."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "slewtrack.settings")

app = Celery("slewtrack")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
