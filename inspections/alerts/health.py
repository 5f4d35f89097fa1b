"""Whether silence can be trusted: the checks for the dashboard, the system page and the monitor."""

import datetime as dt
import shutil
from dataclasses import dataclass

from django.conf import settings
from django.core.cache import caches
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.template.defaultfilters import filesizeformat
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from inspections.alerts.announce import sites_without_manager
from inspections.models import Alert, RingStatus, Site
from inspections.models.outbox import Job, Message, State
from inspections.notation import moment, number
from inspections.services.access import may, scoped
from inspections.services.feeds import failing_feeds
from inspections.services.jobs import job
from inspections.services.outbox import Mention
from slewtrack.accounts.models import Role, User
from slewtrack.backup.status import last_backup, last_failure

STALLED_AFTER = dt.timedelta(minutes=10)
OLD_BACKUP = dt.timedelta(days=2)
LEAST_FREE_BYTES = 1024**3
BROKER_TIMEOUT_SECONDS = 2
OK = "ok"
# States that deserve a look, but do not wake anyone at night.
ADVISORY = ("none", "old", "behind")


@dataclass(frozen=True)
class Check:
    name: str
    state: str  # one word, which is all that the monitor shows
    text: str  # for any user, so it names and counts nothing of other sites
    detail: str = ""  # for administrators: the error, and the remedy

    @property
    def ok(self) -> bool:
        return self.state == OK

    @property
    def failing(self) -> bool:
        return self.state not in (OK, *ADVISORY)


def reminder_checks(user: User | None) -> list[Check]:
    """Those that read only the database, and are quick enough for every dashboard."""
    return [check_sweep(), check_mail(), check_recipients(user)]


def all_checks() -> list[Check]:
    return [*reminder_checks(None), check_broker(), check_disk(), check_backup(), *check_feeds()]


def check_sweep() -> Check:
    sweep, long_ago = job(Job.Name.SWEEP), timezone.now() - STALLED_AFTER
    if sweep.succeeded_at and sweep.succeeded_at > long_ago:
        return Check("sweep", OK, _("Last sweep: %s.") % moment(sweep.succeeded_at), sweep.error)
    if sweep.succeeded_at is None and not User.objects.filter(created_at__lte=long_ago).exists():
        return Check("sweep", OK, _("The first sweep is still to come."), sweep.error)
    last = (
        _("The last sweep was on %s.") % moment(sweep.succeeded_at)
        if sweep.succeeded_at
        else _("No sweep has run yet.")
    )
    remedy = _("Check that beat and a worker are running.") if settings.REDIS_URL else _("Restart SlewTrack.")
    text = f"{last} {_('Due dates may be out of date, and reminders may be missing.')}"
    return Check("sweep", "stalled", text, sweep.error or remedy)


def check_mail() -> Check:
    if not settings.MAIL_CONFIGURED:
        if settings.DEMO:
            return Check("mail", "off", _("The demo sends no mail. Its messages can be read in the outbox."))
        text = _("No mail server is set, so reminders can only be read in the outbox.")
        return Check("mail", "off", text, _("Set EMAIL_URL, such as smtp://host:25, and restart SlewTrack."))
    delivery, long_ago = job(Job.Name.DELIVERY), timezone.now() - STALLED_AFTER
    unsent = Message.objects.filter(state__in=[State.WAITING, State.HELD])
    unwritten = (
        Alert.objects.alias(since=Coalesce("closed_at", "opened_at"))
        .filter(mail_pending=True, since__lte=long_ago)
        .exclude(ring__status__site__in=sites_without_manager())
    )
    count = unsent.count()
    waiting = ngettext("%s message is waiting.", "%s messages are waiting.", count) % number(count)
    if count and delivery.failures:
        text = _("The mail server is failing. Nothing is lost, and SlewTrack keeps trying.")
        return Check("mail", "failing", text, f"{waiting} {delivery.error}")
    if oldest := unsent.filter(created_at__lte=long_ago).order_by("pk").only("created_at", "reason").first():
        text = _("Mail has been waiting since %s.") % moment(oldest.created_at)
        remedy = _("Check that a worker is running, with EMAIL_URL set.")
        return Check("mail", "stalled", text, f"{waiting} {oldest.reason or remedy}")
    if unwritten.exists():
        text = _("Alerts are waiting to be mailed.")
        return Check("mail", "stalled", text, _("Check that a worker is running, and read its log."))
    if refusals().exists():
        remedy = _("The outbox shows why. Mend the address or the mail server, then try again.")
        return Check("mail", "refused", _("The mail server refused one or more messages."), remedy)
    server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    return Check(
        "mail", OK, waiting if unsent.exists() else _("Nothing is waiting."), _("Sent through %s.") % server
    )


def refusals() -> QuerySet[Message]:
    """A refusal matters until mail reaches that person again, and while nobody has acknowledged its alert."""
    later = Message.objects.filter(
        recipient=OuterRef("recipient"), state=State.SENT, finished_at__gt=OuterRef("finished_at")
    )
    live = Mention.objects.filter(message=OuterRef("pk"), alert__closed_at=None, alert__acknowledged_at=None)
    return Message.objects.filter(
        Q(~Exists(later)) | Q(Exists(live)), state=State.REFUSED, recipient__is_active=True
    )


def check_recipients(user: User | None) -> Check:
    has_rings = Exists(RingStatus.objects.filter(site=OuterRef("pk"), in_service=True))
    if sites := list(scoped(sites_without_manager(), user).filter(has_rings)):
        text = _("Nobody is told of alerts at %s, for want of a manager. They are kept until there is one.")
        return Check("recipients", "missing", text % _names(sites), _("Give someone the role under People."))
    # Found in one query, since this runs for every dashboard. `may` has the last word.
    doubtful = Q(escalation_contact__is_active=False) | Q(
        ~Exists(User.objects.filter(pk=OuterRef("escalation_contact"), memberships__site=OuterRef("pk"))),
        escalation_contact__role="",
    )
    sites = list(scoped(Site.objects.filter(doubtful), user, Role.MANAGER))
    if sites := [site for site in sites if not may(site.escalation_contact, Role.VIEWER, site)]:
        text = _("The second contact of %s no longer has a role there. Choose another on the site's page.")
        return Check("recipients", "missing", text % _names(sites))
    return Check("recipients", OK, _("Every site with rings has a manager to tell."))


def _names(sites: list[Site]) -> str:
    return ", ".join(site.name for site in sites[:5]) + (", …" if len(sites) > 5 else "")


def check_broker() -> Check:
    if not settings.REDIS_URL:
        return Check("broker", OK, _("Built in. The worker and beat run inside SlewTrack."))
    # Anyone may poll the monitor, so Redis is asked at most every few seconds.
    error = caches["local"].get_or_set("broker-error", _ping, timeout=5)
    if error:
        return Check(
            "broker", "failing", _("Redis does not answer. No record or alert is lost meanwhile."), error
        )
    return Check("broker", OK, _("Redis answers."))


def _ping() -> str:
    import redis  # 6 MB that an installation without Redis never needs

    limits = {"socket_connect_timeout": BROKER_TIMEOUT_SECONDS, "socket_timeout": BROKER_TIMEOUT_SECONDS}
    try:
        with redis.Redis.from_url(settings.REDIS_URL, **limits) as client:
            client.ping()
    except (redis.RedisError, ValueError) as error:
        return str(error)
    return ""


def check_disk() -> Check:
    try:
        usage = shutil.disk_usage(settings.DATA_DIR)
    except OSError as error:
        return Check("disk", "failing", _("The data folder cannot be read."), str(error))
    sizes = {"free": filesizeformat(usage.free), "total": filesizeformat(usage.total)}
    text = _("%(free)s of %(total)s is free.") % sizes
    if usage.free < LEAST_FREE_BYTES:
        return Check("disk", "low", text, _("Make room on the disk of %s.") % settings.DATA_DIR)
    return Check("disk", OK, text, str(settings.DATA_DIR))


def check_backup() -> Check:
    last, failure = last_backup(), last_failure()
    text = _("Last backup: %s.") % moment(last) if last else _("No backup has been made here.")
    if failure:
        return Check("backup", "failing", f"{_('The nightly backup failed.')} {text}", failure)
    if last is None or last < timezone.now() - OLD_BACKUP:
        return Check("backup", "old" if last else "none", text, _("Make one with: slewtrack backup FILE"))
    return Check("backup", OK, text)


def check_feeds() -> list[Check]:
    """Most installations have no feed, so this shows only when one fails."""
    return [
        Check("feeds", "behind", _("%s does not deliver meter readings.") % feed.name, feed.last_error)
        for feed in failing_feeds()[:3]
    ]
