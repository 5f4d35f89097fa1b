"""One mail a day for each person: the work that is due, and for managers what awaits a decision."""

import datetime as dt
import logging

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from inspections.alerts.describe import gravest_first
from inspections.alerts.digest_days import due_day, joined_on, local_now
from inspections.alerts.letters import MOST_LISTED, Letter, Link, Section, entries, post
from inspections.alerts.links import leave_link, link
from inspections.models import Alert, Membership, RingStatus, Site
from inspections.models.alerts import ROUTINE, TO_DECIDE
from inspections.models.outbox import Message, Purpose, State
from inspections.notation import day, number
from inspections.services import outbox
from inspections.services.access import has_role_everywhere, highest_role, roles_from, scoped
from inspections.services.jobs import writing_mail
from slewtrack.accounts.models import Role, User

logger = logging.getLogger(__name__)
OVERDUE = Q(key__startswith="overdue")
MOST_DECISIONS = 20


def write_digests(*, early: bool = False) -> None:
    """One person's digest that cannot be written does not keep the others from theirs."""
    people = User.objects.filter(is_active=True, wants_digest=True).select_related("digest_day")
    failure = None
    for person in people:
        try:
            _write_if_due(person, people, early)
        except Exception as error:
            logger.exception("The digest for %s could not be written.", person.email)
            failure = error
    if failure:
        raise failure


def _write_if_due(person: User, people: QuerySet[User], early: bool) -> None:
    due = due_day(person, early=early)
    if due is None:
        return
    now = local_now(person)
    letter = digest_for(person, now.date())  # read before the transaction, which would hold up saving
    # An empty one does not use up a day whose hour is still to come. Nor a newcomer's first day: their first
    # due work shows them that mail arrives.
    if letter is None and due == now.date() and (now.hour < person.digest_hour or due == joined_on(person)):
        return
    with writing_mail():
        fresh = people.filter(pk=person.pk).first()
        if fresh is None or due_day(fresh, early=early) != due:
            return
        earlier = Message.objects.filter(recipient=person, purpose=Purpose.DIGEST)
        outbox.drop(earlier.filter(state=State.WAITING), _("A later digest took its place."))
        outbox.note_digest(person, now.date() if letter else due, written=letter is not None)
        if letter:
            post(person, Purpose.DIGEST, letter)


def awake(today: dt.date) -> Q:
    return Q(snoozed_until=None) | Q(snoozed_until__lte=today)


def work_for(person: User, today: dt.date) -> QuerySet[Alert]:
    """A machine's assigned technician gets its work in place of the site's other technicians."""
    work = scoped(
        Alert.objects.filter(awake(today), kind__in=ROUTINE, closed_at=None), person, Role.TECHNICIAN
    )
    if has_role_everywhere(person, Role.MANAGER):
        return work
    roles = roles_from(Role.TECHNICIAN)
    member = Membership.objects.filter(
        user=OuterRef("pk"), site=OuterRef(OuterRef("ring__machine__site")), role__in=roles
    )
    # An assignment to someone who has left, or lost the role, must not swallow the reminders.
    colleague = User.objects.filter(
        Q(role__in=roles) | Exists(member), pk=OuterRef("ring__machine__technician"), is_active=True
    ).exclude(pk=person.pk)
    managed = scoped(Site.objects.all(), person, Role.MANAGER)
    return work.filter(Q(ring__machine__site__in=managed) | ~Exists(colleague))


def digest_for(person: User, today: dt.date) -> Letter | None:
    if highest_role(person) not in roles_from(Role.TECHNICIAN):
        return None  # spares a search of all open alerts
    work = work_for(person, today)
    decisions = scoped(Alert.objects.filter(kind__in=TO_DECIDE, closed_at=None), person, Role.MANAGER)
    counts = work.aggregate(overdue=Count("pk", filter=OVERDUE), soon=Count("pk", filter=~OVERDUE))
    overdue, soon, undecided = counts["overdue"], counts["soon"], decisions.count()
    if not overdue + soon + undecided:
        return None

    by_urgency = ("-ring__status__urgency", "ring", "kind")
    # Work that is due soon keeps a few places, however much is overdue.
    overdue_places = min(overdue, MOST_LISTED - min(soon, MOST_LISTED // 4))
    parts = [
        (_("Overdue"), work.filter(OVERDUE).order_by(*by_urgency), overdue, overdue_places, "work"),
        (
            _("Due soon"),
            work.exclude(OVERDUE).order_by(*by_urgency),
            soon,
            MOST_LISTED - overdue_places,
            "work",
        ),
        (_("For you to decide"), gravest_first(decisions), undecided, MOST_DECISIONS, "alerts"),
    ]
    sections = [
        Section(
            f"{title} ({number(count)})",
            entries(person, alerts.values_list("pk", flat=True)[:places]),
            Link(_("and %s more") % number(count - places), link(route)) if count > places else None,
        )
        for title, alerts, count, places, route in parts
        if count
    ]
    totals = [(_("%s overdue"), overdue), (_("%s due soon"), soon), (_("%s to decide"), undecided)]
    summary = ", ".join(template % number(count) for template, count in totals if count)
    return Letter(
        subject=_("Digest for %(day)s: %(summary)s") % {"day": day(today), "summary": summary},
        heading=_("Your digest for %s") % day(today),
        warning=_stops(person),
        sections=sections,
        button=Link(_("Open the work list"), link("work")),
        why=_("You get this on the days that you chose, when there is something to do."),
        footer_links=[
            Link(_("Change the hour or days"), link("profile")),
            Link(_("Leave the digest"), leave_link(person)),
        ],
    )


def _stops(person: User) -> str:
    """Nobody should be sent to grease a machine without hearing that it must not run."""
    stopped = scoped(RingStatus.objects.filter(in_service=True, must_stop=True), person, Role.TECHNICIAN)
    count = stopped.count()
    if not count:
        return ""
    named = stopped.order_by("-urgency", "ring").values_list("ring__tag", "ring__machine__name")[:5]
    rings = ", ".join(f"{tag} ({machine})" for tag, machine in named) + (", …" if count > len(named) else ".")
    template = ngettext("%(count)s ring must stop: %(rings)s", "%(count)s rings must stop: %(rings)s", count)
    return template % {"count": number(count), "rings": rings}
