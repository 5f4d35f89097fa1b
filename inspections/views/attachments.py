"""Photos and signatures, for the users of their site only."""

from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from inspections.models import Attachment
from inspections.services.access import scoped
from inspections.views.lookups import signed_in


@require_safe
@never_cache  # a shared tablet must not keep one user's pictures for the next
def attachment(request: HttpRequest, pk: UUID) -> FileResponse:
    found = get_object_or_404(scoped(Attachment.objects.all(), signed_in(request)), pk=pk)
    try:
        return FileResponse(found.file.open("rb"), content_type=found.content_type)
    except FileNotFoundError:
        raise Http404 from None


urlpatterns = [path("attachments/<uuid:pk>/", attachment, name="attachment")]
