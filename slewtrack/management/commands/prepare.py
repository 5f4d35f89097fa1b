from typing import Any

from django.core.management import BaseCommand

from slewtrack.accounts.invitations import first_admin_notice
from slewtrack.serving.lock import sole_use_of_data_folder
from slewtrack.upgrade import upgrade_database


class Command(BaseCommand):
    help = "Back up and upgrade the database, before separate web and worker processes start."

    def handle(self, *args: Any, **options: Any) -> None:
        with sole_use_of_data_folder():
            upgrade_database(self.stdout.write)
        self.stdout.write("The database is ready.")
        if notice := first_admin_notice():
            self.stdout.write(notice)
