"""The services' refusals as HTTP answers."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from rest_framework import exceptions, status
from rest_framework.response import Response
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler

from inspections.services.logbook import IdTaken

# Where the API's name for a field is not the model's.
API_NAMES = {"tag": "ring", NON_FIELD_ERRORS: api_settings.NON_FIELD_ERRORS_KEY}


def answer_refusal(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, IdTaken):
        return Response({"id": [str(error)]}, status.HTTP_409_CONFLICT)
    if isinstance(error, ValidationError):
        by_field = error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
        error = exceptions.ValidationError(
            {API_NAMES.get(name, name): text for name, text in by_field.items()}
        )
    return exception_handler(error, context)
