"""The OpenAPI schema is valid, and no request that it allows, or nearly allows, breaks the server."""

import pytest
import schemathesis
from django.core.management import call_command
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error

from inspections.models import Alert
from slewtrack.accounts.tokens import issue_token
from tests.fleet import log


def test_the_schema_is_valid_and_made_without_warnings(db, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/records/" in (tmp_path / "schema.yaml").read_text()


@pytest.mark.parametrize("mode", [GenerationMode.POSITIVE, GenerationMode.NEGATIVE])
def test_schemathesis_finds_no_server_error(live_server, admin, ring, mode):
    record = log(ring, "tilting", 0, 300, ["1.5"] * 4)
    schema = schemathesis.openapi.from_url(f"{live_server.url}/api/v1/schema/?format=json")
    headers = {"Authorization": f"Bearer {issue_token(admin, 'test')}"}
    ids = {"sites": ring.machine.site_id, "machines": ring.machine_id, "ring-types": ring.ring_type_id}
    ids |= {"records": str(record.pk), "alerts": Alert.objects.get(kind="bolts_due", closed_at=None).pk}
    named = {"ring": ring.tag, "site": ids["sites"], "machine": ring.machine_id, "model": "A10-35N1L"}
    codes = set()

    def try_out(operation):
        @settings(max_examples=12, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        @given(operation.as_strategy(generation_mode=mode), st.booleans())
        def send(case, real):
            # Random names never exist, so half of the requests are pointed at rows that do.
            if real:
                for name in case.path_parameters or {}:
                    case.path_parameters[name] = (
                        ring.tag if name == "tag" else ids.get(case.path.split("/")[3], 1)
                    )
                if isinstance(case.body, dict):
                    case.body.update({name: value for name, value in named.items() if name in case.body})
            codes.add(case.call_and_validate(headers=headers, checks=[not_a_server_error]).status_code)

        send()

    for found in schema.get_all_operations():
        operation = found.ok()
        if mode == GenerationMode.POSITIVE or operation.body or operation.query:
            try_out(operation)
    assert codes >= {200, 400, 404}


@pytest.mark.parametrize(("scheme", "card"), [("light", "rgb(255, 255, 255)"), ("dark", "rgb(24, 31, 41)")])
def test_the_page_lists_the_operations(page, sign_in, viewer, assert_accessible, scheme, card):
    page.emulate_media(color_scheme=scheme)
    sign_in(viewer, "/api/v1/docs/")
    page.get_by_text("/api/v1/records/", exact=True).first.wait_for()
    assert page.locator("#swagger-ui").evaluate("panel => getComputedStyle(panel).backgroundColor") == card
    assert_accessible(page)
