"""QR labels that open a ring's field page: eight to an A4 sheet, each 99.1 by 67.7 mm."""

from collections.abc import Iterable
from io import BytesIO

import segno
from django.urls import reverse
from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from inspections.models import Ring
from inspections.reports.pdf import BOLD, EDGE, LINE, REGULAR, TONES, printable, shortened
from slewtrack.environment import is_loopback

COLUMNS, ROWS = 2, 4
LABELS_A_PAGE = COLUMNS * ROWS
WIDTH, HEIGHT, GUTTER = 99.1 * mm, 67.7 * mm, 2.5 * mm
PADDING, CODE = 6 * mm, 38 * mm


def label_sheets(rings: Iterable[Ring], address: str) -> bytes:
    output = BytesIO()
    canvas = Canvas(output, pagesize=A4, initialFontName=REGULAR)
    canvas.setTitle(_("Ring labels"))
    left, top = (A4[0] - COLUMNS * WIDTH - GUTTER) / 2, (A4[1] + ROWS * HEIGHT) / 2
    for index, ring in enumerate(rings):
        if index and not index % LABELS_A_PAGE:
            canvas.showPage()
        if is_loopback(address) and not index % LABELS_A_PAGE:
            _warning(canvas, left, top)
        row, column = divmod(index % LABELS_A_PAGE, COLUMNS)
        canvas.saveState()
        canvas.translate(left + column * (WIDTH + GUTTER), top - (row + 1) * HEIGHT)
        _label(canvas, ring, address + reverse("field-ring", args=[ring.pk]))
        canvas.restoreState()
    canvas.save()
    return output.getvalue()


def _warning(canvas: Canvas, x: float, y: float) -> None:
    """In the sheet's margin, since a ring's and a site's page link straight to the file."""
    canvas.saveState()
    canvas.setFillColor(TONES["at_limit"][0])
    canvas.setFont(BOLD, 12)
    canvas.drawString(
        x, y + 6 * mm, _("No tablet could open these labels: they point to this computer only.")
    )
    canvas.setFont(REGULAR, 9.5)
    advice = _(
        "Open SlewTrack at the address that tablets use, or set SLEWTRACK_URL to it, and then print them."
    )
    canvas.drawString(x, y + 1.5 * mm, advice)
    canvas.restoreState()


def _label(canvas: Canvas, ring: Ring, url: str) -> None:
    canvas.setStrokeColor(LINE)
    canvas.roundRect(0, 0, WIDTH, HEIGHT, 2 * mm)
    inner = WIDTH - 2 * PADDING
    size = max(8, min(26, inner / stringWidth(printable(ring.tag), BOLD, 1) - 1))
    _line(canvas, ring.tag, PADDING, HEIGHT - 13 * mm, size, BOLD)
    _code(canvas, url, PADDING, 10 * mm)
    beside = PADDING + CODE + 6 * mm
    _line(canvas, ring.machine.name, beside, 44 * mm, 12, BOLD)
    details = (ring.position, ring.machine.site.name, ring.ring_type.manufacturer, ring.ring_type.model)
    for index, detail in enumerate(filter(None, details)):
        _line(canvas, detail, beside, (38.5 - 4.6 * index) * mm, 9.5)
    _line(canvas, _("Scan to log a visit"), beside, 14.5 * mm, 9.5, BOLD)
    _line(canvas, "SlewTrack", beside, 10 * mm, 9.5)
    canvas.setFillColor(EDGE)
    _line(canvas, url, PADDING, 3.5 * mm, 7)


def _line(canvas: Canvas, text: str, x: float, y: float, size: float, font: str = REGULAR) -> None:
    canvas.setFont(font, size)
    canvas.drawString(x, y, shortened(text, WIDTH - x - PADDING / 2, size, font))


def _code(canvas: Canvas, url: str, x: float, y: float) -> None:
    """Level Q still reads with a quarter of it under grease. A fixed mask is much quicker to make."""
    matrix = segno.make_qr(url, error="q", mask=2).matrix
    canvas.saveState()
    canvas.translate(x, y + CODE)
    canvas.scale(CODE / len(matrix), -CODE / len(matrix))
    modules = canvas.beginPath()
    for row, bits in enumerate(matrix):
        for column, dark in enumerate(bits):
            if dark:
                modules.rect(column, row, 1, 1)
    canvas.drawPath(modules, stroke=0, fill=1)
    canvas.restoreState()
