"""What every PDF is built from. All text passed in is plain text, never markup."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence
from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

import font_roboto
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    PageTemplate,
    Paragraph,
    Table,
)

REGULAR, BOLD = "Roboto", "RobotoBold"
_FONTS = {name: TTFont(name, font_roboto.font_files[name]) for name in (REGULAR, BOLD)}
for _font in _FONTS.values():
    registerFont(_font)
_PRINTABLE = {"\n", *map(chr, _FONTS[REGULAR].face.charToGlyph)}

MARGIN = 18 * mm
WIDTH = A4[0] - 2 * MARGIN
INK, MUTED, EDGE, LINE = map(HexColor, ("#172130", "#556072", "#7f8998", "#dde1e7"))
# For each condition: its type, its background and its fill, as in the stylesheet.
TONES = {
    tone: tuple(map(HexColor, colours))
    for tone, colours in {
        "unknown": ("#556072", "#eceef2", "#7f8998"),
        "ok": ("#17683f", "#e2f3e9", "#2f9560"),
        "watch": ("#755200", "#fdf2cd", "#d9a300"),
        "critical": ("#9c3d00", "#ffe7d4", "#e56f12"),
        "at_limit": ("#b01c24", "#fde6e6", "#c4232c"),
    }.items()
}

BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=9, leading=12, textColor=INK)
STRONG = ParagraphStyle("strong", BODY, fontName=BOLD)
LABEL = ParagraphStyle("label", BODY, textColor=MUTED)
SMALL = ParagraphStyle("small", LABEL, fontSize=8, leading=10.5)
NOTE = ParagraphStyle("note", SMALL, spaceBefore=4)
LARGE = ParagraphStyle("large", STRONG, fontSize=13, leading=17)
_TITLE = ParagraphStyle("title", STRONG, fontSize=19, leading=23)
_SUBTITLE = ParagraphStyle("subtitle", LABEL, fontSize=10.5, leading=14, spaceBefore=2, spaceAfter=10)
_HEADING = ParagraphStyle("heading", STRONG, fontSize=11, leading=14, spaceBefore=13, spaceAfter=4)
_CELLS = [
    ("FONT", (0, 0), (-1, -1), REGULAR, 9),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LEFTPADDING", (0, 0), (0, -1), 0),
    ("RIGHTPADDING", (-1, 0), (-1, -1), 0),
]


def printable(content: object) -> str:
    """A character that Roboto lacks prints as its code point, so that nothing drops out unseen."""
    composed = unicodedata.normalize("NFC", str(content)).replace("\r", "").replace("\t", " ")
    return "".join(char if char in _PRINTABLE else f"[U+{ord(char):04X}]" for char in composed)


def shortened(content: object, width: float, size: float = 9, font: str = REGULAR) -> str:
    """Text cut to one line of `width` points."""
    whole = printable(content).replace("\n", " ")
    line = whole[:300]
    while line and stringWidth(line + "…", font, size) > width:
        line = line[:-1]
    return whole if line == whole else line + "…"


def text(content: object, style: ParagraphStyle = BODY, tone: str = "") -> Paragraph:
    if tone:
        style = ParagraphStyle(tone, style, textColor=TONES[tone][0])
    return Paragraph(escape(printable(content)).replace("\n", "<br/>"), style)


def title(name: object, subtitle: object) -> list[Flowable]:
    return [text(name, _TITLE), text(subtitle, _SUBTITLE)]


def section(heading: object, *content: Flowable, room: float = 25 * mm) -> list[Flowable]:
    """A heading and its content, which start a new page unless `room` is left on this one."""
    return [CondPageBreak(room), text(heading, _HEADING), *content]


def banner(tone: str, headline: object, *lines: object) -> Table:
    """A verdict in a condition's colour."""
    _ink, background, fill = TONES[tone]
    style = [
        *_CELLS[:2],
        ("BACKGROUND", (0, 0), (-1, -1), background),
        ("LINEBEFORE", (0, 0), (0, -1), 3, fill, "butt"),
        ("LEFTPADDING", (0, 0), (-1, -1), 11),
        ("TOPPADDING", (0, 0), (-1, 0), 7),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 0),
        ("BOTTOMPADDING", (0, -1), (-1, -1), 8),
    ]
    rows = [[text(headline, LARGE, tone)], *([text(line)] for line in lines)]
    return Table(rows, [WIDTH], style=style, splitInRow=1)


def facts(pairs: Iterable[tuple[object, object]], columns: int = 2) -> Table:
    """Labels and values, read down each column in turn. A value may be a flowable."""
    cells = [[text(label, LABEL), _cell(value, BODY)] for label, value in pairs]
    depth = -(-len(cells) // columns)
    cells += [["", ""]] * (depth * columns - len(cells))
    rows = [[cell for pair in cells[row::depth] for cell in pair] for row in range(depth)]
    widths = [30 * mm, WIDTH / columns - 30 * mm] * columns
    padding = [(side, (0, 0), (-1, -1), 1.5) for side in ("TOPPADDING", "BOTTOMPADDING")]
    return Table(rows, widths, style=[*_CELLS, *padding], splitInRow=1)


def table(
    headings: Sequence[object],
    rows: Iterable[Sequence[object]],
    widths: Sequence[float],
    *,
    figures: Collection[int] = (),
    row_height: float | None = None,
) -> Table:
    """`widths` are proportions, and the columns in `figures` align right.

    With a `row_height` it is a ruled grid to write in. A cell may be a flowable.
    """

    def cells(row: Sequence[object], style: ParagraphStyle) -> list[Flowable]:
        right = ParagraphStyle("right", style, alignment=TA_RIGHT)
        return [_cell(value, right if column in figures else style) for column, value in enumerate(row)]

    body = [cells(row, BODY) for row in rows]
    style = [*_CELLS, ("VALIGN", (0, 0), (-1, 0), "BOTTOM"), ("LINEBELOW", (0, 0), (-1, 0), 0.6, EDGE)]
    if body and row_height:
        style += [
            ("GRID", (0, 1), (-1, -1), 0.5, EDGE),
            ("VALIGN", (0, 1), (-1, -1), "MIDDLE"),
            *((side, (0, 0), (-1, -1), 6) for side in ("LEFTPADDING", "RIGHTPADDING")),
        ]
    elif body:
        style.append(("LINEBELOW", (0, 1), (-1, -1), 0.4, LINE))
    return _Table(
        [cells(headings, SMALL), *body],
        [WIDTH * width / sum(widths) for width in widths],
        minRowHeights=[0, *[row_height or 0] * len(body)],
        style=style,
        repeatRows=1,
        splitInRow=1,
    )


def write_in(*labels: object, height: float = 13 * mm) -> Table:
    """A row of labelled boxes to fill in with a pen."""
    style = [*_CELLS[:2], ("GRID", (0, 0), (-1, -1), 0.5, EDGE)]
    return Table([[text(label, SMALL) for label in labels]], WIDTH / len(labels), height, style=style)


def render(name: object, story: Iterable[Flowable], footer: object = "") -> bytes:
    """An A4 document. Each page carries `footer`, or else the name, and its number out of all."""
    line = shortened(f"SlewTrack · {footer or name}", WIDTH - 30 * mm, size=8)

    def foot(canvas: Canvas, _document: BaseDocTemplate) -> None:
        canvas.setFont(REGULAR, 8)
        canvas.setFillColor(MUTED)
        canvas.drawString(MARGIN, 11 * mm, line)
        canvas.doForm(f"page{canvas.getPageNumber()}")

    output = BytesIO()
    frame = Frame(MARGIN, MARGIN, WIDTH, A4[1] - 2 * MARGIN, 0, 0, 0, 0)
    document = BaseDocTemplate(
        output,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=foot)],
        title=str(name),
        author="",
        subject="",
        creator="SlewTrack",
        initialFontName=REGULAR,
    )
    document.build(list(story), canvasmaker=_NumberedCanvas)
    return output.getvalue()


def response(content: bytes, name: str) -> HttpResponse:
    """Opens in the browser, and saves under `name`."""
    disposition = content_disposition_header(False, f"{slugify(name, allow_unicode=True)}.pdf")
    return HttpResponse(content, content_type="application/pdf", headers={"Content-Disposition": disposition})


def _cell(value: object, style: ParagraphStyle) -> Flowable:
    return value if isinstance(value, Flowable) else text("" if value is None else value, style)


class _Table(Table):
    def split(self, width: float, height: float) -> list[Any]:
        """A row is cut only where it would not fit on a page of its own."""
        self.wrap(width, height)
        self.splitInRow = int(max(self._rowHeights) > A4[1] / 2)
        return super().split(width, height)


class _NumberedCanvas(Canvas):
    def save(self) -> None:
        """Each page refers to a form for its number, which is drawn now that the total is known."""
        pages = self.getPageNumber() - 1
        for page in range(1, pages + 1):
            self.beginForm(f"page{page}")
            self.setFont(REGULAR, 8)
            self.setFillColor(MUTED)
            number = _("Page %(page)d of %(pages)d") % {"page": page, "pages": pages}
            self.drawRightString(MARGIN + WIDTH, 11 * mm, number)
            self.endForm()
        super().save()
