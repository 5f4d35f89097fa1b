# Importing the app here binds every `shared_task` to it, in web and command processes too.
from slewtrack.celery import app as celery_app

__all__ = ["__version__", "celery_app"]
__version__ = "0.1.0"
