from django.apps import AppConfig
from django.db.models import Field

from slewtrack.sqlite import IContains, IExact


class SlewTrackConfig(AppConfig):
    name = "slewtrack"

    def ready(self) -> None:
        Field.register_lookup(IExact)
        Field.register_lookup(IContains)
