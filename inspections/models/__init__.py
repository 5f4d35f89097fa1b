"""What is stored. Only `inspections.services` writes it."""

# Models that only one feature uses are imported from their own modules; Django must still see them.
from inspections.models import duty, feeds, outbox
from inspections.models.alerts import Alert
from inspections.models.attachments import Attachment
from inspections.models.changes import Change
from inspections.models.fleet import Machine, Ring, RingType
from inspections.models.imports import Import
from inspections.models.logbook import Record
from inspections.models.planning import Replacement
from inspections.models.sites import Membership, Site
from inspections.models.status import RingStatus

__all__ = [
    "Alert",
    "Attachment",
    "Change",
    "Import",
    "Machine",
    "Membership",
    "Record",
    "Replacement",
    "Ring",
    "RingStatus",
    "RingType",
    "Site",
    "duty",
    "feeds",
    "outbox",
]
