"""The life of a form: show it, store it, or show it again with what was typed and what is wrong."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from inspections.forms.base import ServiceForm


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def form_page(
    request: HttpRequest,
    form: ServiceForm,
    *,
    title: Any,
    back: str,
    done: Any,
    then: Callable[[Any], str] | None = None,
    template: str = "form.html",
    **context: Any,
) -> HttpResponse:
    """Once stored, say `done` and go `back`, or to the address that `then` gives for what was stored."""
    if form.is_valid():
        try:
            stored = form.store()
        except ValidationError as error:
            form.add_error(None, error)
        except PermissionDenied as error:
            form.add_error(None, str(error))
        else:
            # Not a success message, whose green could be read as a verdict on the ring.
            messages.info(request, done)
            return redirect(then(stored) if then else back)
    return render(request, template, {"form": form, "title": title, "back": back, **context})
