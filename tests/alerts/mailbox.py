"""Short ways to raise alerts, and to read what the mail server has taken."""

from inspections.models import Alert
from tests.fleet import log

READINGS = {"watch": "1.20", "critical": "1.40", "at_limit": "1.50"}  # 77, 92 and 100 % of 1.30 mm


def wear(ring, condition="at_limit"):
    return log(ring, "tilting", 0, None, [READINGS[condition], "0.30", "0.30", "0.30"])


def open_alert(kind):
    return Alert.objects.get(kind=kind, closed_at=None)


def body(mail, kind="plain"):
    return mail.get_body([kind]).get_content().replace("\xa0", " ")


def subjects(server, user):
    return [mail["Subject"] for mail in server.messages if mail["To"] == user.email]


def recipients(server):
    return sorted(mail["To"].split("@")[0] for mail in server.messages)
