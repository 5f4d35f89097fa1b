import pytest
from rest_framework.test import APIClient

from slewtrack.accounts.tokens import issue_token


@pytest.fixture
def api():
    """`api(user)` is a client that sends that user's token."""

    def client_for(user):
        client = APIClient()
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {issue_token(user, 'test')}")
        return client

    return client_for
