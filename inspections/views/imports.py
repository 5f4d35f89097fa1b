"""Upload, preview, import and undo."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from inspections.exchange import jobs, template
from inspections.exchange.export import download, download_workbook, requested_download
from inspections.exchange.tables import MAX_FILE_MB, MAX_UNPACKED_MB
from inspections.forms.imports import AnswersForm, UploadForm
from inspections.models import Import
from inspections.services import imports
from inspections.services.undo import request_undo
from inspections.views.form_page import posted
from inspections.views.lookups import signed_in
from inspections.views.paging import counted_page
from slewtrack.accounts.models import User

PER_PAGE = 50
PROBLEMS_SHOWN = 100


def _manager(request: HttpRequest) -> User:
    user = signed_in(request)
    imports.require_importer(user)
    return user


@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: HttpRequest) -> HttpResponse:
    user = _manager(request)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        try:
            batch = imports.start_import(user, form.cleaned_data["files"])
        except ValidationError as error:
            form.add_error(None, error)
        else:
            jobs.run_if_small(batch)
            return redirect("import", batch.pk)
    earlier = imports.imports_for(user).select_related("started_by").defer("report")
    context = {
        "form": form,
        "page": counted_page(request, earlier, PER_PAGE),
        "limits": {"file": MAX_FILE_MB, "unpacked": MAX_UNPACKED_MB, "rows": jobs.most_rows()},
    }
    return render(request, "imports/upload.html", context)


@require_safe
def blank_sheets(request: HttpRequest) -> HttpResponseBase:
    _manager(request)
    if listing := {"rings.csv": template.RINGS, "log.csv": template.LOG}.get(request.GET.get("file", "")):
        return download(listing._replace(name=listing.name.lower()), "csv")
    return download_workbook("slewtrack-template", [template.RINGS, template.LOG, template.guide()])


@require_http_methods(["GET", "HEAD", "POST"])
def detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    user = _manager(request)
    batch = get_object_or_404(imports.imports_for(user), pk=pk)
    mapping = imports.mapping_of(batch.started_by)
    form = AnswersForm(batch, mapping, posted(request))
    step = request.POST.get("step")
    if step == "import" and batch.state in Import.DRAFT and request.POST.keys() & set(form.changed_data):
        step = "check"  # only what has been previewed is stored
        messages.warning(request, _("You changed an answer, so nothing is imported yet. Check it below."))
    if request.method == "POST" and (step != "check" or form.is_valid()):
        try:
            return _take_step(request, step, batch, form)
        except imports.Overtaken:
            messages.warning(request, _("This import had moved on meanwhile. Here is how it stands."))
            return redirect("import", pk)
    if batch.state in Import.PENDING:
        done, total = jobs.progress_of(batch)
        response = render(request, "imports/progress.html", {"batch": batch, "done": done, "total": total})
        response["Refresh"] = "2"
        return response
    return _problem_list(request, batch) or render(
        request, "imports/detail.html", _preview(request, batch, form)
    )


def _take_step(request: HttpRequest, step: str | None, batch: Import, form: AnswersForm) -> HttpResponse:
    match step:
        case "check":
            imports.answer(batch, form.choices_by_file(), form.values("column:"), form.values("task:"))
        case "import":
            imports.confirm(batch)
        case "undo":
            request_undo(signed_in(request), batch)
        case "discard":
            imports.discard(batch)
            messages.success(request, _("The upload was discarded. Nothing was stored."))
            return redirect("imports")
        case _unknown:
            raise BadRequest
    jobs.run_if_small(batch)
    return redirect("import", batch.pk)


def _problem_list(request: HttpRequest, batch: Import) -> HttpResponseBase | None:
    headings = [_("Kind"), _("File"), _("Sheet"), _("Row"), _("Column"), _("Message")]
    rows = (
        [kind, *(problem[name] for name in ("file", "sheet", "row", "column", "message"))]
        for kind, listed in ((_("Error"), "errors"), (_("Note"), "notes"))
        for problem in batch.report.get(listed, [])
    )
    return requested_download(request, f"import-{batch.pk}", headings, rows)


def _preview(request: HttpRequest, batch: Import, form: AnswersForm) -> dict[str, Any]:
    report = batch.report
    counts = report.get("counts", {})
    return {
        "batch": batch,
        "form": form,
        "draft": batch.state in Import.DRAFT,
        "report": report,
        "counts": counts,
        "adds": any(count for name, count in counts.items() if name != "known"),
        "errors": report.get("errors", [])[:PROBLEMS_SHOWN],
        "notes": report.get("notes", [])[:PROBLEMS_SHOWN],
        "note_count": len(report.get("notes", [])),
        "shown": PROBLEMS_SHOWN,
        "page": counted_page(request, report.get("rings", []), PER_PAGE),
    }


urlpatterns = [
    path("imports/", upload, name="imports"),
    path("imports/template/", blank_sheets, name="import-template"),
    path("imports/<int:pk>/", detail, name="import"),
]
