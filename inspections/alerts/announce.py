"""Who is told of which alert. Each step writes its mail and marks its alerts in one transaction."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.alerts.notices import Row, post_notice, rows_of
from inspections.models import Alert, Site
from inspections.models.alerts import MUST_STOP, Outcome
from inspections.models.outbox import Message, Purpose, State
from inspections.services import outbox
from inspections.services.access import may, people_at, scoped
from inspections.services.alerts import mark_escalated, mark_mailed, mark_pending, mark_settled
from inspections.services.books import in_batches
from inspections.services.jobs import writing_mail
from inspections.services.outbox import Mention
from slewtrack.accounts.models import Role, User

DAY = dt.timedelta(days=1)
MOST_SINGLE_MAILS = 10  # for one person at one moment; more than that come as one list
Readers = dict[User, list[Row]]


def announce() -> None:
    """Put the alerts that have opened or been withdrawn into the outbox."""
    if settings.MAIL_CONFIGURED and Message.objects.filter(state=State.HELD).exists():
        _catch_up()
    pending = Alert.objects.filter(mail_pending=True)
    if not pending.exists():
        return
    site_ids = set(pending.values_list("ring__status__site", flat=True).distinct())
    # An open alert at a site without a manager stays pending, and must not cost a write at every tick.
    untold = set(sites_without_manager().values_list("pk", flat=True))
    if site_ids <= untold and not pending.exclude(closed_at=None).exists():
        return
    with writing_mail():
        rows = _lock(pending)
        # The alert that followed a superseded one says all that it would have said.
        mark_settled(row.pk for row in rows if row.outcome == Outcome.SUPERSEDED)
        _withdraw([row for row in rows if row.outcome == Outcome.CORRECTED])
        _tell_managers([row for row in rows if row.outcome not in (Outcome.SUPERSEDED, Outcome.CORRECTED)])


def sites_without_manager() -> QuerySet[Site]:
    managers = User.objects.filter(is_active=True)
    if managers.filter(role__in=[Role.MANAGER, Role.ADMIN]).exists():
        return Site.objects.none()
    here = managers.filter(memberships__site=OuterRef("pk"), memberships__role=Role.MANAGER)
    return Site.objects.filter(~Exists(here))


def repeat() -> None:
    due = _unacknowledged().filter(mail_pending=False, mailed_at__lte=timezone.now() - DAY)
    due = due.exclude(ring__status__site__in=sites_without_manager())
    if not due.exists():
        return
    with writing_mail():
        rows = _lock(due)
        readers = _with_contacts(rows, due)
        # While the mail server is down, repeats do not pile up behind the mail that still waits.
        waiting = Mention.objects.filter(message__state=State.WAITING)
        queued = set(waiting.values_list("message__recipient", "alert"))
        for reader, theirs in readers.items():
            if theirs := [row for row in theirs if (reader.pk, row.pk) not in queued]:
                post_notice(reader, Purpose.REPEAT, theirs)
        mark_mailed(row.pk for row in rows)


def escalate() -> None:
    sites = Site.objects.filter(escalation_contact__is_active=True)
    for hours in set(sites.values_list("escalate_after_hours", flat=True)):
        due = _unacknowledged().filter(
            escalated_at=None,
            opened_at__lte=timezone.now() - dt.timedelta(hours=hours),
            ring__status__site__in=sites.filter(escalate_after_hours=hours),
        )
        if not _contacts_of(rows_of(due)):
            continue
        with writing_mail():
            for contact, theirs in _contacts_of(_lock(due)).items():
                post_notice(contact, Purpose.ESCALATION, theirs)
                mark_escalated(row.pk for row in theirs)


def _unacknowledged() -> QuerySet[Alert]:
    return Alert.objects.filter(kind__in=MUST_STOP, closed_at=None, acknowledged_at=None)


def _lock(alerts: QuerySet[Alert]) -> list[Row]:
    """An alert that someone is changing is left for the next tick, so this never waits for a user."""
    return rows_of(alerts.select_for_update(skip_locked=True, no_key=True, of=["self"]))


def _by_site(rows: Iterable[Row]) -> dict[Site, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[row.site_id].append(row)
    return {site: found[pk] for pk, site in Site.objects.in_bulk(found).items()}


def _managers_of(rows: Iterable[Row]) -> Readers:
    readers: Readers = defaultdict(list)
    for site, theirs in _by_site(rows).items():
        for manager in people_at(site, Role.MANAGER):
            readers[manager] += theirs
    return readers


def _contacts_of(rows: Iterable[Row]) -> Readers:
    readers: Readers = defaultdict(list)
    for site, theirs in _by_site(rows).items():
        if site.escalation_contact and may(site.escalation_contact, Role.VIEWER, site):
            readers[site.escalation_contact] += theirs
    return readers


def _with_contacts(rows: Sequence[Row], alerts: QuerySet[Alert]) -> Readers:
    """The managers and, of those alerts that have escalated, the second contacts."""
    readers = _managers_of(rows)
    escalated = set(alerts.exclude(escalated_at=None).values_list("pk", flat=True))
    for contact, theirs in _contacts_of(row for row in rows if row.pk in escalated).items():
        readers[contact] = sorted({*readers[contact], *theirs})
    return readers


def _tell_managers(rows: Sequence[Row]) -> None:
    """Also of an alert that was dealt with before its mail went: loose bolts are news even once replaced."""
    readers = _managers_of(rows)
    for reader, theirs in readers.items():
        by_import = defaultdict(list)
        for row in theirs:
            by_import[row.import_id].append(row)
        _post_each(reader, Purpose.ALERT, by_import.pop(None, []))
        for imported in by_import.values():
            post_notice(reader, Purpose.ALERT, imported, _("This comes from an import of records."))
    told = {row.pk for theirs in readers.values() for row in theirs}
    mark_mailed(told)
    mark_settled(row.pk for row in rows if row.outcome or row.pk in told)


def _withdraw(rows: Sequence[Row]) -> None:
    """Take back the mail that has not gone, and tell those to whom it has, or may have."""
    by_pk, told = {row.pk: row for row in rows}, defaultdict(set)
    standing = Mention.objects.filter(message=OuterRef("pk")).exclude(alert__outcome=Outcome.CORRECTED)
    for batch in in_batches(by_pk):
        mentions = Mention.objects.filter(alert__in=batch)
        unsent = Message.objects.filter(
            ~Exists(standing), pk__in=mentions.values("message"), state__in=[State.WAITING, State.REFUSED]
        )
        outbox.drop(unsent, _("The alert was withdrawn before this was sent."))
        reached = Q(message__state__in=[State.SENT, State.WAITING, State.HELD]) | Q(message__unanswered__gt=0)
        for user_id, pk in mentions.filter(reached).values_list("message__recipient", "alert"):
            told[user_id].add(by_pk[pk])
    for reader in User.objects.filter(pk__in=told):
        _post_each(reader, Purpose.WITHDRAWAL, _visible(reader, sorted(told[reader.pk])))
    mark_settled(by_pk)


def _post_each(reader: User, purpose: str, rows: Sequence[Row]) -> None:
    for together in [rows] if len(rows) > MOST_SINGLE_MAILS else [[row] for row in rows]:
        post_notice(reader, purpose, together)


def _visible(reader: User, rows: Iterable[Row]) -> list[Row]:
    sites = set(scoped(Site.objects.all(), reader).values_list("pk", flat=True))
    return [row for row in rows if row.site_id in sites]


def _catch_up() -> None:
    """Once a mail server is set, each person gets one mail of the alerts still open, not the backlog."""
    with writing_mail():
        held = Message.objects.filter(state=State.HELD)
        outbox.release_held(held.filter(purpose=Purpose.DIGEST, created_at__gt=timezone.now() - DAY))
        live = Alert.objects.filter(
            pk__in=Mention.objects.filter(message__in=held).values("alert"), closed_at=None
        )
        rows = rows_of(live)
        readers = _with_contacts(rows, live)
        for reader, theirs in readers.items():
            post_notice(reader, Purpose.ALERT, theirs, _("No mail server was set at the time."))
        told = {row.pk for theirs in readers.values() for row in theirs}
        mark_mailed(told)
        mark_pending(row.pk for row in rows if row.pk not in told)
        outbox.drop(held, _("No mail server was set. Alerts still open were sent anew once there was one."))
