# Importing the app here also names the settings module, for every way of starting.
from slewtrack.celery import app as celery_app

__all__ = ["__version__", "celery_app"]
__version__ = "0.1.0"
