"""One layout for every mail, filled in its reader's unit and time zone."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from django.template.loader import render_to_string
from django.utils import timezone

from inspections.alerts.describe import Described, describe, in_full
from inspections.alerts.links import link
from inspections.models import Ring
from inspections.models.outbox import Message
from inspections.services import outbox
from slewtrack.accounts.models import User

# Mail programs read no stylesheet. These are its colours for each tone: ink, then ground.
COLOURS = {
    "stop": ("#ffffff", "#c4232c"),
    "critical": ("#9c3d00", "#ffe7d4"),
    "overdue": ("#9c3d00", "#ffe7d4"),
    "watch": ("#755200", "#fdf2cd"),
    "soon": ("#755200", "#fdf2cd"),
    "plain": ("#556072", "#eceef2"),
}
MOST_LISTED = 40


@dataclass(frozen=True)
class Link:
    label: str
    url: str


@dataclass
class RingEntry:
    ring: Ring
    url: str
    lines: list[tuple[Described, tuple[str, str]]] = field(default_factory=list)


@dataclass(frozen=True)
class Section:
    title: str
    entries: list[RingEntry]
    more: Link | None = None


@dataclass(frozen=True)
class Letter:
    subject: str
    heading: str
    button: Link
    why: str  # why the reader gets it
    warning: str = ""
    paragraphs: Sequence[str] = ()
    sections: Sequence[Section] = ()
    closing: str = ""
    footer_links: Sequence[Link] = ()


def entries(reader: User, alert_ids: Iterable[int]) -> list[RingEntry]:
    """The alerts, gathered under their rings."""
    rings: dict[int, RingEntry] = {}
    with timezone.override(reader.time_zone):
        for alert in in_full(alert_ids):
            entry = rings.setdefault(alert.ring_id, RingEntry(alert.ring, link("ring", alert.ring_id)))
            line = describe(alert, reader)
            entry.lines.append((line, COLOURS[line.tone]))
    return list(rings.values())


def post(reader: User, purpose: str, letter: Letter, about: Iterable[int] = ()) -> Message:
    with timezone.override(reader.time_zone):
        context = {"letter": letter, "now": timezone.now(), "zone": reader.time_zone}
        text, html = (render_to_string(f"emails/letter.{kind}", context).strip() for kind in ("txt", "html"))
    return outbox.post(reader, purpose, letter.subject, text + "\n", html, about)
