"""Reads one page of an ISO 15143-3 fleet snapshot, in XML or JSON, whatever its namespaces and case."""

import codecs
import datetime as dt
import json
import re
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree
from django.utils.translation import gettext as _

from inspections.exchange.codepages import MARKS
from inspections.models.feeds import MAX_NAME
from inspections.services.feed_matching import Figure, Header

MAX_MEGABYTES = 10
MAX_BYTES = MAX_MEGABYTES * 2**20
MAX_MACHINES = 2_000
MAX_VALUES = 500_000
MAX_HOURS = 10**7
HEADER_KEYS = ("oemname", "model", "equipmentid", "serialnumber", "pin")
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
DECLARATION = re.compile(r"<\?xml[^>]{0,200}>")
DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})""")
NUMBER = re.compile(r"\+?([0-9]{1,20}(\.[0-9]{0,40})?|\.[0-9]{1,40})([eE][-+]?[0-9]{1,2})?")
DATE_AND_TIME = re.compile(r"(19[5-9][0-9]|2[0-9]{3})-?[0-9]{2}-?[0-9]{2}[T ][0-9]")

# Both formats are read into this: each name, in lower case and without namespace, with all its values.
Node = dict[str, list[object]]


class BadSnapshot(Exception):
    """The message is for the user. It never quotes the body, which could echo a secret."""


class Snapshot(NamedTuple):
    figures: list[Figure]
    links: dict[str, str]  # by `rel`, in lower case


def read_snapshot(body: bytes) -> Snapshot:
    if len(body) > MAX_BYTES:
        raise BadSnapshot(_("A snapshot may be at most %d MB. Send it page by page.") % MAX_MEGABYTES)
    try:
        pages = [page for root in _parse(_decode(body).strip("\ufeff \t\r\n\x1a")) for page in _pages(root)]
    except RecursionError:
        raise BadSnapshot(_("This is nested too deeply to be a fleet snapshot.")) from None
    if not pages:
        raise BadSnapshot(_("This is no ISO 15143-3 fleet snapshot: it has no Equipment."))
    entries = [(entry, page) for page in pages for entry in _equipment(page)]
    if len(entries) > MAX_MACHINES:
        raise BadSnapshot(_("A snapshot may hold at most %d machines. Send it page by page.") % MAX_MACHINES)
    links = [
        link for page in pages for each in _nodes(page, "links") for link in _nodes(each, "link") or [each]
    ]
    return Snapshot(
        [_figure(entry, _text(page, "snapshottime")) for entry, page in entries],
        {_text(link, "rel").lower(): _text(link, "href") for link in links if _text(link, "href")},
    )


def _decode(body: bytes) -> str:
    encodings = [encoding for mark, encoding in MARKS if body.startswith(mark)][:1]
    if not encodings and b"\0" in body[:2]:
        encodings = ["utf-16-le" if body[0] else "utf-16-be"]
    elif not encodings:
        # UTF-8 first: a file that was saved again often keeps a declaration that is no longer true.
        declared = DECLARED_ENCODING.match(body)
        encodings = ["utf-8", declared[1].decode()] if declared else ["utf-8"]
    for encoding in encodings:
        try:
            if codecs.lookup(encoding).name not in ("punycode", "idna"):  # no file's encoding, and slow
                return body.decode(encoding)
        except (UnicodeError, LookupError):
            continue
    raise BadSnapshot(_("This is not text in UTF-8 or in the encoding that it declares. Save it as UTF-8."))


def _parse(text: str) -> list[object]:
    if max(text.count("<") // 2, text.count(",") + text.count("[")) > MAX_VALUES:
        raise BadSnapshot(_("This holds too many values for one snapshot. Send it page by page."))
    try:
        if text.startswith("<"):
            declaration = DECLARATION.match(text)
            xml = text[declaration.end() :] if declaration else text
            return [_from_xml(ElementTree.fromstring(xml, forbid_dtd=True))]
        if text.startswith(("{", "[")):
            numbers_as_text = {"parse_float": str, "parse_int": str, "parse_constant": str}
            value = json.JSONDecoder(object_pairs_hook=_from_json, **numbers_as_text).decode(text)  # type: ignore[arg-type]
            return value if isinstance(value, list) else [value]
    except DefusedXmlException:
        raise BadSnapshot(_("This is a web page or has a DOCTYPE, so it is no fleet snapshot.")) from None
    except (ParseError, json.JSONDecodeError) as error:
        line = error.position[0] if isinstance(error, ParseError) else error.lineno
        raise BadSnapshot(
            _("The snapshot is broken or cut short at line %d. Fetch it again.") % line
        ) from None
    except UnicodeError:
        pass
    raise BadSnapshot(_("This is neither XML nor JSON, so it is no fleet snapshot."))


def _key(name: str) -> str:
    return name.rpartition("}")[2].rpartition(":")[2].strip().lstrip("@").replace("_", "").lower()


def _from_json(pairs: list[tuple[str, object]]) -> Node:
    node: Node = {}
    for name, value in pairs:
        node.setdefault(_key(name), []).extend(value if isinstance(value, list) else [value])
    return node


def _from_xml(element: Element) -> Node:
    children = [(child.tag, _from_xml(child)) for child in element]
    return _from_json([*element.attrib.items(), *children, ("#text", element.text)])


def _nodes(node: Node, name: str) -> list[Node]:
    return [value for value in node.get(name, []) if isinstance(value, dict)]


def _text(node: Node, name: str) -> str:
    for value in node.get(name, []):
        text = (
            _text(value, "#text") if isinstance(value, dict) else "" if value is None else str(value).strip()
        )
        if text:
            return text
    return ""


def _pages(root: object) -> list[Node]:
    if not isinstance(root, dict):
        return []
    if "equipmentheader" in root:  # one machine, as a single-machine endpoint gives it
        return [{"equipment": [root]}]
    if root.keys() & {"equipment", "links", "snapshottime"}:
        return [root]
    return [page for fleet in _nodes(root, "fleet") for page in _pages(fleet)]


def _equipment(page: Node) -> list[Node]:
    entries = (entry for each in _nodes(page, "equipment") for entry in _nodes(each, "equipment") or [each])
    return [entry for entry in entries if entry.keys() - {"#text"}]


def _figure(entry: Node, snapshot_time: str) -> Figure:
    names = next(iter(_nodes(entry, "equipmentheader")), {})
    header = Header(*(_printable(_text(names, key))[:MAX_NAME] for key in HEADER_KEYS))
    counter = next((each for each in _nodes(entry, "cumulativeoperatinghours") if _text(each, "hour")), None)
    if counter is None:
        return Figure(header)
    hours, time = _text(counter, "hour"), _text(counter, "datetime") or snapshot_time
    if not NUMBER.fullmatch(hours) or Decimal(hours) >= MAX_HOURS:
        return Figure(
            header, flaw=_("'%s' is not a number of hours, such as 1604.5.") % _printable(hours[:30])
        )
    if not time:
        return Figure(header, flaw=_("Its hours come without a time, so their day is unknown."))
    if (read_at := _moment(time)) is None:
        return Figure(header, flaw=_("'%s' is not a time like 2026-12-01T06:30:00Z.") % _printable(time[:40]))
    # Down, as a dial counts: rounding up would put the feed ahead of the dash meter.
    return Figure(header, Decimal(hours).quantize(Decimal("0.1"), ROUND_DOWN), read_at)


def _moment(text: str) -> dt.datetime | None:
    try:
        moment = dt.datetime.fromisoformat(text.upper()) if DATE_AND_TIME.match(text.upper()) else None
    except ValueError:
        return None
    return moment and moment.replace(tzinfo=moment.tzinfo or dt.UTC).astimezone(dt.UTC)


def _printable(text: str) -> str:
    return " ".join(UNPRINTABLE.sub(" ", text[:1000]).split())
