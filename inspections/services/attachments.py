"""Storing photos and signatures. What a file is follows from its content, never from its name."""

import hashlib
from io import BytesIO
from uuid import UUID

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _
from PIL import Image

from inspections.models import Attachment, Machine, Record
from inspections.services.access import require
from inspections.services.logbook import IdTaken
from slewtrack.accounts.models import Role, User

MAX_BYTES = 10_000_000
MAX_PIXELS = 25_000_000
MAX_PER_VISIT = 40
FORMATS = {"JPEG": "jpg", "PNG": "png", "WEBP": "webp"}


def attach(
    by: User | None, record: Record, kind: str, content: bytes, pk: UUID | None = None
) -> tuple[Attachment, bool]:
    """Returns the attachment and True; or, if this id was stored with this content, that one and False."""
    require(by, Role.TECHNICIAN, record.machine.site)
    if kind not in Attachment.Kind.values:
        raise ValidationError(_("An attachment is a photo or a signature."))
    image_format, width, height = _examine(content)
    digest = hashlib.sha256(content).hexdigest()
    of_visit = Attachment.objects.filter(Q(record__visit=record.visit) if record.visit else Q(record=record))
    with transaction.atomic():
        list(Machine.objects.filter(pk=record.machine_id).select_for_update(no_key=True).values_list("pk"))
        if pk and (stored := Attachment.objects.filter(pk=pk).first()):
            if stored.sha256 != digest or not of_visit.filter(pk=pk).exists():
                raise IdTaken(_("Another picture has this id."))
            return stored, False
        if of_visit.count() >= MAX_PER_VISIT:
            raise ValidationError(_("A visit takes at most %d pictures.") % MAX_PER_VISIT)
        attachment = Attachment(record=record, kind=kind, sha256=digest, width=width, height=height)
        attachment.pk = pk or attachment.pk
        attachment.content_type = f"image/{image_format.lower()}"
        attachment.file.save(f"{attachment.pk}.{FORMATS[image_format]}", ContentFile(content), save=False)
        attachment.save(force_insert=True)
    return attachment, True


def _examine(content: bytes) -> tuple[str, int, int]:
    if len(content) > MAX_BYTES:
        raise ValidationError(_("A picture may be at most %d MB. Shrink it.") % (MAX_BYTES // 10**6))
    too_large = ValidationError(
        _("A picture may have at most %d megapixels. Shrink it.") % (MAX_PIXELS // 10**6)
    )
    try:
        with Image.open(BytesIO(content), formats=list(FORMATS)) as image:
            if image.width * image.height > MAX_PIXELS:  # known from the header, before any pixel is decoded
                raise too_large
            image.load()
            # A phone's JPEG with a second frame, such as a depth map, opens as MPO.
            return ("JPEG" if image.format == "MPO" else str(image.format)), image.width, image.height
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError, EOFError):
        raise ValidationError(_("This is not a whole JPEG, PNG or WebP picture. Take it again.")) from None
