"""The app's page and what installs it. The page is the same for every user and holds no fleet data."""

import hashlib
import json
import math
from functools import cache
from io import BytesIO
from pathlib import Path

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe
from PIL import Image, ImageDraw

from catalog.units import MM_PER_UNIT
from inspections.models.logbook import RESULT_LABELS
from inspections.notation import CONDITIONS, DUE_STATES
from inspections.rules.entries import LOAD_UNITS, RESULTS, Task
from inspections.views.lookups import ring_or_404
from inspections.wording import DUE_TASK_LABELS
from slewtrack.accounts.models import Role

STATIC = settings.PACKAGE_DIR / "static"
ICON_SIZES = (192, 512)
NAVY = "#24385a"


def app_files() -> list[Path]:
    own = [path for path in (STATIC / "field").iterdir() if path.name not in ("worker.js", "signing.js")]
    return [STATIC / "slewtrack.css", STATIC / "logo.svg", *sorted(own)]


def _url(path: Path) -> str:
    return static(path.relative_to(STATIC).as_posix())


def _page() -> str:
    context = {
        "modules": [_url(path) for path in app_files() if path.suffix == ".js"],
        "findings": {result: RESULT_LABELS[result] for result in RESULTS[Task.FINDING]},
        "length_units": MM_PER_UNIT,
        "load_units": LOAD_UNITS,
        "labels": {"condition": CONDITIONS, "state": DUE_STATES, "task": DUE_TASK_LABELS},
        "demo": settings.DEMO,
    }
    return render_to_string("field/app.html", context)


@require_safe
@gzip_page
@cache_control(no_cache=True)
def app(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_page())


def ring(request: HttpRequest, pk: int) -> HttpResponse:
    ring_or_404(request, pk, Role.VIEWER)
    return app(request)


@login_not_required
def blank(request: HttpRequest) -> HttpResponse:
    """The copy that the service worker keeps, which must update also while a sign-in has expired."""
    return app(request)


@login_not_required
@require_safe
@cache_control(no_cache=True)
def worker(request: HttpRequest) -> HttpResponse:
    """Any change to the app changes this script, which is what makes a browser fetch the app anew."""
    files = app_files()
    release = {
        "version": hashlib.sha256(_page().encode() + b"".join(map(Path.read_bytes, files))).hexdigest()[:16],
        "home": reverse("field"),
        "shell": reverse("field-shell"),
        "files": [_url(path) for path in files],
    }
    script = f"const RELEASE = {json.dumps(release)};\n{(STATIC / 'field/worker.js').read_text('utf-8')}"
    return HttpResponse(script, content_type="text/javascript; charset=utf-8")


@login_not_required
@require_safe
def manifest(request: HttpRequest) -> JsonResponse:
    icons = [
        {"src": reverse("field-icon", args=[size]), "sizes": f"{size}x{size}", "purpose": "any maskable"}
        for size in ICON_SIZES
    ]
    content = {
        "name": _("SlewTrack field app"),
        "short_name": "SlewTrack",
        "start_url": reverse("field"),
        "scope": "/",  # so that signing in stays inside the installed app
        "display": "standalone",
        "background_color": "#f4f5f7",
        "theme_color": NAVY,
        "icons": [icon | {"type": "image/png"} for icon in icons],
    }
    return JsonResponse(content, content_type="application/manifest+json")


@login_not_required
@require_safe
@cache_control(max_age=24 * 3600)
def icon(request: HttpRequest, size: int) -> HttpResponse:
    if size not in ICON_SIZES:
        raise Http404
    return HttpResponse(_drawn_icon(size), content_type="image/png")


@cache
def _drawn_icon(size: int) -> bytes:
    """The logo as a PNG, which is all that some home screens take. Drawn large, to smooth its edges."""
    image = Image.new("RGB", (1024, 1024), NAVY)
    draw = ImageDraw.Draw(image)
    draw.circle((512, 512), 360, outline="white", width=60)
    draw.circle((512, 512), 150, outline="white", width=45)
    for ball in range(10):
        angle = ball * math.tau / 10
        draw.circle((512 + 225 * math.cos(angle), 512 + 225 * math.sin(angle)), 41, fill="white")
    output = BytesIO()
    image.resize((size, size), Image.Resampling.LANCZOS).quantize(16).save(output, "PNG")
    return output.getvalue()
