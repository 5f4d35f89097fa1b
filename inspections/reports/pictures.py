"""The photos and signatures of the visits that an inspection report rests on."""

from collections.abc import Iterator, Sequence
from io import BytesIO

from django.db.models import Q
from django.utils.translation import gettext as _
from PIL import Image, ImageOps
from reportlab import platypus

from inspections.models import Attachment, Record
from inspections.notation import day
from inspections.reports import pdf

MOST_PHOTOS = 12
ACROSS = 3
PIXELS = 900


def pictures(measurements: Sequence[Record]) -> Iterator[platypus.Flowable]:
    versions = [version for record in measurements for version in _with_earlier_versions(record)]
    of_visits = Q(record__in=versions) | Q(record__visit__in=[r.visit for r in versions if r.visit])
    found = Attachment.objects.filter(of_visits, record__machine__in={r.machine_id for r in versions})
    attachments = list(found.select_related("record__entered_by").order_by("uploaded_at"))
    photos = [item for item in attachments if item.kind == Attachment.Kind.PHOTO]
    if photos:
        cells = [
            [_image(photo, 125), pdf.text(day(photo.record.date), pdf.NOTE)] for photo in photos[:MOST_PHOTOS]
        ]
        yield from pdf.section(_("Photos of the latest measurement's visit"), _grid(cells), room=180)
    if len(photos) > MOST_PHOTOS:
        counts = {"shown": MOST_PHOTOS, "all": len(photos)}
        yield pdf.text(_("The first %(shown)d of %(all)d. The logbook has them all.") % counts, pdf.NOTE)
    if signatures := [item for item in attachments if item.kind == Attachment.Kind.SIGNATURE]:
        cells = [
            [_image(item, 50), pdf.text(f"{item.record.done_by} · {day(item.record.date)}", pdf.NOTE)]
            for item in signatures
        ]
        yield from pdf.section(_("Signed at the visit"), _grid(cells), room=120)
        if len(versions) > len(measurements):
            yield pdf.text(_("The measurement was corrected afterwards; see Corrections."), pdf.NOTE)


def _with_earlier_versions(record: Record | None) -> Iterator[Record]:
    while record:
        yield record
        record = record.supersedes


def _grid(cells: list[list[platypus.Flowable]]) -> platypus.Table:
    padded = [*cells, *[""] * (-len(cells) % ACROSS)]
    rows = [padded[start : start + ACROSS] for start in range(0, len(padded), ACROSS)]
    style = [("FONT", (0, 0), (-1, -1), pdf.REGULAR), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
    return platypus.Table(rows, pdf.WIDTH / ACROSS, style=style)


def _image(attachment: Attachment, height: float) -> platypus.Flowable:
    """Upright, on white, and no larger than print needs."""
    try:
        with attachment.file.open("rb") as file, Image.open(file) as stored:
            stored.thumbnail((PIXELS, PIXELS))
            upright = ImageOps.exif_transpose(stored).convert("RGBA")
    except OSError:
        return pdf.text(_("This picture's file is missing or damaged. Restore it from a backup."), pdf.SMALL)
    jpeg = BytesIO()
    flat = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright)
    flat.convert("RGB").save(jpeg, "JPEG", quality=85)
    jpeg.seek(0)
    return platypus.Image(jpeg, pdf.WIDTH / ACROSS - 8, height, kind="proportional", hAlign="LEFT")
