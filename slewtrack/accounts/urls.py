from allauth.account.urls import urlpatterns as allauth_patterns
from django.urls import include, path

from slewtrack.accounts.views import invitation, people, profile

# Sign-up and changing one's own address are left out: an administrator does both.
ALLAUTH_ROUTES = {
    "account_login",
    "account_logout",
    "account_inactive",
    "account_reauthenticate",
    "account_change_password",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
}

urlpatterns = [
    path("accounts/", include([route for route in allauth_patterns if route.name in ALLAUTH_ROUTES])),
    path("accounts/2fa/", include("allauth.mfa.urls")),
    path("invitation/<str:key>/", invitation.accept, name="invitation"),
    path("people/", people.people, name="people"),
    path("people/invite/", people.person, name="invite"),
    path("people/<int:pk>/", people.person, name="person"),
    path("people/<int:pk>/link/", people.link, name="password_link"),
    path("people/<int:pk>/two-factor-off/", people.two_factor_off, name="two_factor_off"),
    path("profile/", profile.profile, name="profile"),
    path("profile/tokens/", profile.tokens, name="api_tokens"),
    path("profile/tokens/<int:pk>/revoke/", profile.revoke, name="revoke_api_token"),
]
