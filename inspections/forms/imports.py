"""The upload, and the form that asks what an import's files leave open."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.files import File
from django.forms import BoundField
from django.utils.html import escape
from django.utils.translation import gettext_lazy as _

from inspections.exchange.headings import FIELDS, IGNORE, LOG, REGISTER, recognise
from inspections.exchange.problems import ANSWERS
from inspections.exchange.tables import MAX_FILE_MB
from inspections.models import Import
from inspections.models.imports import ImportMapping
from inspections.models.logbook import TASK_LABELS
from inspections.rules.entries import DECISIONS, Task

MAX_FILES = 20
QUESTIONS = {
    "date_order": _("How are dates written?"),
    "decimal_mark": _("Which sign marks the decimals?"),
    "unit": _("What is the unit of lengths that name none?"),
    "method": _("How were the measurements taken?"),
    "encoding": _("How is the text encoded?"),
    "changed": _("Where a row differs from what is stored, which is right?"),
    "site": _("Which site are these rows about?"),
    "ring": _("Which ring or machine is the sheet about?"),
}
ANSWER_LABELS = {
    "dmy": _("Day first: 03/04 is 3 April"),
    "mdy": _("Month first: 03/04 is 4 March"),
    "point": _("A point: 1,250 is over a thousand"),
    "comma": _("A comma: 1.250 is over a thousand"),
    "in": _("inches"),
    "thou": _("thou (0.001 in)"),
    "tilting": _("Tilting, or rocking"),
    "depression": _("Depression"),
    "keep": _("What is stored: skip the row"),
    "correct": _("The row: correct what is stored"),
    "add": _("Both: they are separate jobs"),
    "cp1252": _("Western European (Windows)"),
    "cp1250": _("Central European (Windows)"),
    "cp1251": _("Cyrillic (Windows)"),
    "cp1253": _("Greek (Windows)"),
    "cp1254": _("Turkish (Windows)"),
    "cp1257": _("Baltic (Windows)"),
    "cp932": _("Japanese (Windows)"),
    "gbk": _("Simplified Chinese (Windows)"),
    "cp950": _("Traditional Chinese (Windows)"),
    "cp949": _("Korean (Windows)"),
    "cp850": _("Western European (DOS)"),
    "mac_roman": _("Western European (Mac)"),
}
POINTS = [f"point {number}{side}" for side in ("", " boom", " counterweight") for number in range(1, 17)]


class SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = SeveralFiles(attrs={"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.zip"})

    def clean(self, data: Any, initial: Any = None) -> list[File]:
        files = [forms.FileField.clean(self, file) for file in data or [None]]
        if len(files) > MAX_FILES or sum(file.size for file in files) > MAX_FILE_MB << 20:
            message = _("Choose at most %(files)d files, of %(size)d MB together.")
            raise forms.ValidationError(message % {"files": MAX_FILES, "size": MAX_FILE_MB})
        return files


class UploadForm(forms.Form):
    files = FilesField(  # type: ignore[assignment]
        label=_("Spreadsheets"),
        max_length=200,
        help_text=_("CSV, TSV, xlsx, xls or ods. Choose a register and its logs together, in any order."),
    )


class AnswersForm(forms.Form):
    """Its fields follow from the last preview. Earlier answers and mappings stay, so they can be changed."""

    def __init__(self, batch: Import, mapping: ImportMapping, data: Any = None) -> None:
        super().__init__(data)
        self.batch = batch
        report = batch.report
        for index, file in enumerate(batch.files):
            for name in QUESTIONS:
                if [index, name] in report.get("questions", []) or name in file["choices"]:
                    self.fields[f"answer:{index}:{name}"] = _question(name, file)
        for column in report.get("columns", []):
            self.fields[f"column:{column['key']}"] = _column(column, mapping.columns.get(column["key"], ""))
        work = [
            (str(task), label) for task, label in TASK_LABELS.items() if task not in {*DECISIONS, Task.VOID}
        ]
        for name in report.get("own_tasks", []):
            choices = [("", _("Not recognised")), *work]
            self.fields[f"task:{name}"] = _select(name, choices, mapping.tasks.get(name, ""))

    def _named(self, prefix: str) -> list[BoundField]:
        return [field for field in self if field.name.startswith(prefix)]

    def questions(self) -> list[BoundField]:
        return self._named("answer:")

    def tasks(self) -> list[BoundField]:
        return self._named("task:")

    def own_columns(self) -> list[BoundField]:
        """Those that were not recognised, or that the user has mapped."""
        unknown = {
            f"column:{column['key']}"
            for column in self.batch.report.get("columns", [])
            if not column["field"]
        }
        return [field for field in self._named("column:") if field.name in unknown or field.initial]

    def known_columns(self) -> list[BoundField]:
        own = {field.name for field in self.own_columns()}
        return [field for field in self._named("column:") if field.name not in own]

    def values(self, prefix: str) -> dict[str, str]:
        return {
            field.name.removeprefix(prefix): self.cleaned_data[field.name] for field in self._named(prefix)
        }

    def choices_by_file(self) -> list[dict[str, str]]:
        answers = (self.values(f"answer:{index}:") for index in range(len(self.batch.files)))
        return [{name: value for name, value in own.items() if value} for own in answers]


def _select(label: Any, choices: list[Any], initial: str) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)


def _question(name: str, file: dict[str, Any]) -> forms.Field:
    answer = file["choices"].get(name, "")
    if name in ANSWERS:
        choices = [(value, ANSWER_LABELS.get(value, value)) for value in ANSWERS[name]]
        field: forms.Field = _select(QUESTIONS[name], [("", _("Choose…")), *choices], answer)
    else:
        field = forms.CharField(label=QUESTIONS[name], initial=answer, max_length=100, required=False)
    field.help_text = escape(file["name"])  # help text is rendered as HTML
    return field


def _column(column: dict[str, str], mapped: str) -> forms.Field:
    usual = recognise(column["title"], column["kind"]).field
    first = _("%s (recognised)") % usual if usual else _("Not recognised")
    choices: list[Any] = [("", first), (IGNORE, _("Ignore this column"))]
    if column["kind"] != REGISTER:
        choices += [(_("Log"), _pairs(FIELDS[LOG])), (_("Reading at one point"), _pairs(POINTS))]
    if column["kind"] != LOG:
        choices.append((_("Register"), _pairs(FIELDS[REGISTER])))
    field = _select(column["title"], choices, mapped)
    if mapped and not field.valid_value(mapped):  # mapped on the other kind of sheet, and kept for it
        field.choices = [*choices, (mapped, mapped)]
    return field


def _pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, name) for name in names]
