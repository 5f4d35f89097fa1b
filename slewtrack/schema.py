"""How the database's tables stand to this version's migrations."""

from django.conf import settings
from django.core.management import CommandError
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

Migration = tuple[str, str]  # app and name


class Schema:
    def __init__(self) -> None:
        try:
            self.loader = MigrationLoader(connection)
        except DatabaseError as error:
            raise CommandError(_unreachable(error)) from None
        self.applied: set[Migration] = set(self.loader.applied_migrations)
        self.known: set[Migration] = set(self.loader.graph.nodes)
        for migration in self.loader.replacements.values():
            self.known.update(migration.replaces)

    @property
    def is_behind(self) -> bool:
        return not self.applied.issuperset(self.loader.graph.nodes)

    def refuse_newer(self) -> None:
        if self.applied - self.known:
            raise CommandError(
                "A newer SlewTrack has upgraded this database. Install that version again, or restore "
                f"the backup made before the upgrade (in {settings.BACKUP_DIR}) into an empty data folder."
            )

    def models(self) -> list[type[Model]]:
        """The models as the tables are now, which before an upgrade is not as the code has them."""
        state = self.loader.project_state(sorted(self.applied.intersection(self.loader.graph.nodes)))
        models = state.apps.get_models(include_auto_created=True)
        return [model for model in models if model._meta.managed and not model._meta.proxy]


def _unreachable(error: DatabaseError) -> str:
    reason = " ".join(str(error).split())
    if connection.vendor == "sqlite":
        return (
            f"The database {connection.settings_dict['NAME']} cannot be read ({reason}). If it is damaged, "
            "move the data folder aside and run `slewtrack restore` with the latest backup."
        )
    return f"The database does not answer ({reason}). Start PostgreSQL, or correct DATABASE_URL."
