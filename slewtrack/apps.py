import gc

from django.apps import AppConfig
from django.db.models import Field

from slewtrack.sqlite import IContains, IExact

# Python looks for cycles after every 700 new objects, which takes a third of the time to read a long logbook.
OBJECTS_BETWEEN_COLLECTIONS = 30_000


class SlewTrackConfig(AppConfig):
    name = "slewtrack"

    def ready(self) -> None:
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        Field.register_lookup(IExact)
        Field.register_lookup(IContains)
