from django.conf import settings
from django.http import HttpRequest


def installation(request: HttpRequest) -> dict[str, object]:
    return {"DEMO": settings.DEMO, "MAIL_CONFIGURED": settings.MAIL_CONFIGURED, "CURRENCY": settings.CURRENCY}
