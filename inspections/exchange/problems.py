"""What an import has to say: errors and notes with their places, and questions for the user."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_col_to_name

from .codepages import ASKED_FOR, CODE_PAGES

MAX_LISTED = 10_000
# The questions that have a fixed set of answers. Each is a field of `Choices`.
ANSWERS = {
    "date_order": ("dmy", "mdy"),
    "decimal_mark": ("point", "comma"),
    "unit": ("mm", "in", "thou"),
    "method": ("tilting", "depression"),
    "encoding": (*CODE_PAGES, *ASKED_FOR),
    "changed": ("keep", "correct", "add"),
}


class Unreadable(ValueError):
    """A file or a cell that cannot be read. The message gives the cause and the remedy."""

    question = ""


class Undecided(Unreadable):
    """A cell that the user's answer to `question`, a field of `Choices`, would settle."""

    def __init__(self, question: str, message: str) -> None:
        super().__init__(message)
        self.question = question


@dataclass(frozen=True)
class Choices:
    """The user's answers about one file. Empty means that the file itself must tell."""

    date_order: str = ""
    decimal_mark: str = ""
    unit: str = ""  # for lengths that name none
    method: str = ""  # for measurements that name none
    encoding: str = ""
    site: str = ""  # for rows that name none
    ring: str = ""  # for sheets that name neither ring nor machine
    changed: str = ""  # what to do with a row that differs from what is stored
    columns: Mapping[str, str] = field(default_factory=dict)  # plain heading -> field, or "ignore"
    tasks: Mapping[str, str] = field(default_factory=dict)  # plain task name -> task
    names: frozenset[str] = frozenset()  # of the user's sites and machines, to tell code pages apart


@dataclass(frozen=True, slots=True)
class Place:
    file: str
    sheet: str = ""
    row: int = 0
    column: int | None = None
    heading: str = ""

    @property
    def column_name(self) -> str:
        if self.column is None:
            return self.heading
        letter = xl_col_to_name(self.column)
        return f"{letter} ({self.heading})" if self.heading else letter

    def __str__(self) -> str:
        parts = [self.file]
        if self.sheet:
            parts.append(_("sheet %s") % self.sheet)
        if self.row:
            parts.append(_("row %d") % self.row)
        if self.column_name:
            parts.append(_("column %s") % self.column_name)
        return ", ".join(parts)


@dataclass(frozen=True, slots=True)
class Problem:
    place: Place
    message: str
    question: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


@dataclass
class Problems:
    """Errors stop an import and notes do not. All errors are counted; the first `MAX_LISTED` are kept."""

    errors: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    error_count: int = 0
    own_tasks: set[str] = field(default_factory=set)  # names that are mapped, or need to be
    refused: set[str] = field(default_factory=set)  # the tags and machines of unreadable register lines
    _said: set[tuple[str, str, str]] = field(default_factory=set)

    def error(self, place: Place, message: str, question: str = "") -> None:
        """A question is asked once a sheet, however many cells wait for its answer."""
        if question not in ("", "changed") and not self._is_new(place, question):
            return
        self.error_count += 1
        if len(self.errors) < MAX_LISTED:
            self.errors.append(Problem(place, message, question))

    def note(self, place: Place, message: str, question: str = "") -> None:
        if len(self.notes) < MAX_LISTED:
            self.notes.append(Problem(place, message, question))

    def note_once(self, place: Place, message: str, question: str = "") -> None:
        """For what may hold of every row: said of a sheet's first."""
        if self._is_new(place, message):
            self.note(place, message, question)

    def _is_new(self, place: Place, question: str) -> bool:
        key = (place.file, place.sheet, question)
        new = key not in self._said
        self._said.add(key)
        return new


def quoted(cell: object) -> str:
    """A cell as a message shows it: short, and on one line."""
    text = "".join(char if char.isprintable() else " " for char in str(cell)[:61])
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"
