"""Every route, and who may use it. A new route needs a line here.

Names in braces are things at North Quay (see `things` in test_routes.py). The outsider manages another site.
"""

from typing import NamedTuple

ADMIN = {"admin"}
MANAGER = ADMIN | {"manager"}
TECHNICIAN = MANAGER | {"technician"}
VIEWER = TECHNICIAN | {"viewer"}
ANY_MANAGER = MANAGER | {"outsider"}
SIGNED_IN = VIEWER | {"outsider"}
ANYONE = SIGNED_IN | {"anonymous"}
ITS_OWNER = {"manager"}


class Route(NamedTuple):
    methods: str
    path: str
    allowed: set[str]
    # Enough to pass validation, where that comes before the check of the role.
    body: dict | None = None


ACCOUNTS = [
    Route("GET", "/healthz", ANYONE),
    Route("GET POST", "/accounts/login/", ANYONE),
    Route("GET POST", "/accounts/logout/", ANYONE),
    Route("GET", "/accounts/inactive/", ANYONE),
    Route("GET POST", "/accounts/password/reset/", ANYONE),
    Route("GET", "/accounts/password/reset/done/", ANYONE),
    Route("GET POST", "/accounts/password/reset/key/1-spent/", ANYONE),
    Route("GET", "/accounts/password/reset/key/done/", ANYONE),
    Route("GET POST", "/accounts/reauthenticate/", SIGNED_IN),
    Route("GET POST", "/accounts/password/change/", SIGNED_IN),
    Route("GET", "/accounts/2fa/", SIGNED_IN),
    Route("GET POST", "/accounts/2fa/authenticate/", SIGNED_IN),  # who are sent on
    Route("GET POST", "/accounts/2fa/reauthenticate/", SIGNED_IN),
    Route("GET POST", "/accounts/2fa/totp/activate/", SIGNED_IN),
    Route("GET POST", "/accounts/2fa/totp/deactivate/", ITS_OWNER),
    Route("GET", "/accounts/2fa/recovery-codes/", ITS_OWNER),
    Route("GET POST", "/accounts/2fa/recovery-codes/generate/", SIGNED_IN),
    Route("GET", "/accounts/2fa/recovery-codes/download/", ITS_OWNER),
    Route("GET POST", "/invitation/{invitation}/", ANYONE),
    Route("GET POST", "/invitation/unknown/", set()),
    Route("GET POST", "/profile/", SIGNED_IN),
    Route("GET POST", "/profile/tokens/", SIGNED_IN),
    Route("POST", "/profile/tokens/{token}/revoke/", ITS_OWNER),
    Route("GET", "/people/", ADMIN),
    Route("GET POST", "/people/invite/", ADMIN),
    Route("GET POST", "/people/{manager}/", ADMIN),
    Route("POST", "/people/{manager}/link/", ADMIN),
    Route("POST", "/people/{manager}/two-factor-off/", ADMIN),
]

FLEET = [
    Route("GET", "/", SIGNED_IN),
    Route("GET", "/work/", SIGNED_IN),
    Route("GET", "/changes/", ANY_MANAGER),
    Route("GET", "/sites/", SIGNED_IN),
    Route("GET POST", "/sites/new/", ANY_MANAGER),
    Route("GET", "/sites/{site}/", VIEWER),
    Route("GET POST", "/sites/{site}/edit/", MANAGER),
    Route("GET", "/machines/", SIGNED_IN),
    Route("GET POST", "/machines/new/", ANY_MANAGER),
    Route("GET", "/machines/{machine}/", VIEWER),
    Route("GET POST", "/machines/{machine}/edit/", MANAGER),
    Route("GET POST", "/machines/{machine}/retire/", MANAGER),
    Route("GET POST", "/machines/{machine}/reinstate/", MANAGER),
    Route("GET POST", "/machines/{machine}/log/meter/", TECHNICIAN),
    Route("GET", "/ring-types/", SIGNED_IN),
    Route("GET POST", "/ring-types/new/", ANY_MANAGER),
    Route("GET", "/ring-types/{ring_type}/", VIEWER),
    Route("GET POST", "/ring-types/{ring_type}/edit/", MANAGER),
    Route("GET", "/rings/", SIGNED_IN),
    Route("GET POST", "/rings/new/", ANY_MANAGER),
    Route("GET", "/rings/{ring}/", VIEWER),
    Route("GET POST", "/rings/{ring}/edit/", MANAGER),
    Route("GET POST", "/rings/{ring}/figures/", MANAGER),
    Route("GET POST", "/rings/{ring}/replace/", MANAGER),
    Route("GET POST", "/rings/{ring}/remove/", MANAGER),
    Route("GET POST", "/rings/{ring}/reinstate/", MANAGER),
    Route("GET", "/rings/{ring}/log/", TECHNICIAN),
    Route("GET POST", "/rings/{ring}/log/tilting/", TECHNICIAN),
    Route("GET POST", "/rings/{ring}/log/finding/", VIEWER),
    Route("GET POST", "/rings/{ring}/log/base-accepted/", MANAGER),
    Route("GET", "/logbook/", SIGNED_IN),
    Route("GET", "/logbook/{finding}/", VIEWER),
    Route("GET POST", "/logbook/{finding}/correct/", TECHNICIAN),
    Route("GET POST", "/logbook/{finding}/void/", TECHNICIAN),
    Route("GET POST", "/logbook/{finding}/close/", MANAGER),
]

MANUALS = [
    Route("GET", "/catalog/", ANYONE),
    Route("GET", "/catalog/ring/?model=10-20 0941/0-02062", ANYONE),
    Route("GET", "/catalog/limits/", ANYONE),
    Route("GET", "/catalog/bolts/", ANYONE),
    Route("GET", "/catalog/greases/", ANYONE),
    Route("GET", "/catalog/suggest/?q=10-20", ANYONE),
    Route("GET", "/duty/", SIGNED_IN),
    Route("GET", "/rings/{ring}/duty/", VIEWER),
    Route("GET POST", "/rings/{ring}/duty/figures/", MANAGER),
    Route("GET POST", "/rings/{ring}/duty/new/", MANAGER),
    Route("GET POST", "/rings/{ring}/duty/{load_case}/", MANAGER),
    Route("POST", "/rings/{ring}/duty/{load_case}/delete/", MANAGER),
    Route("GET", "/rings/{ring}/candidates/", VIEWER),
    Route("GET", "/rings/{ring}/commissioning/", VIEWER),
    Route("GET", "/rings/{ring}/commissioning.pdf", VIEWER),
    Route("GET POST", "/rings/{ring}/commissioning/new/", TECHNICIAN),
    Route("GET POST", "/rings/{ring}/commissioning/{commissioning}/", TECHNICIAN),
    Route("GET POST", "/rings/{ring}/backlash/", TECHNICIAN),
]

REMINDERS_AND_PLANS = [
    Route("GET", "/alerts/", SIGNED_IN),
    Route("GET", "/alerts/{alert}/", VIEWER),
    Route("POST", "/alerts/{alert}/", MANAGER, {"note": "Seen"}),
    Route("GET", "/outbox/", SIGNED_IN),
    Route("GET", "/outbox/{message}/", ITS_OWNER | ADMIN),
    Route("GET POST", "{leave_digest}", ANYONE),
    Route("GET POST", "/digest/leave/unknown/", set()),
    Route("GET POST", "/system/", ADMIN),
    Route("GET", "/monitor", ANYONE),
    Route("GET POST", "/calendar/", SIGNED_IN),
    Route("GET", "/calendar/{outsider_s_calendar}.ics", ANYONE),
    Route("GET", "/calendar/unknown.ics", set()),
    Route("GET", "/compare/", SIGNED_IN),
    Route("GET", "/replacements/", SIGNED_IN),
    Route("GET", "/replacements/{ring}/", VIEWER),
    Route("POST", "/replacements/{ring}/", MANAGER, {"step": "plan"}),
    Route("GET", "/rings/{ring}/report.pdf", VIEWER),
    Route("GET", "/rings/{ring}/sheet.pdf", VIEWER),
    Route("GET", "/summary.pdf", SIGNED_IN),
    Route("GET", "/summary.pdf?site={site}", VIEWER),
]

FIELD = [
    Route("GET", "/field/", SIGNED_IN),
    Route("GET", "/field/rings/{ring}/", VIEWER),
    Route("GET", "/field/shell/", ANYONE),
    Route("GET", "/field/worker.js", ANYONE),
    Route("GET", "/field/app.webmanifest", ANYONE),
    Route("GET", "/field/icon-192.png", ANYONE),
    Route("GET", "/field/sync/session/", SIGNED_IN),
    Route("GET", "/field/sync/rings/?ids={ring}", SIGNED_IN),
    Route(
        "PUT",
        "/field/sync/visits/{new_id}/",
        TECHNICIAN,
        {
            "format": 1,
            "author": "{author}",
            "ring": "{ring}",
            "date": "{today}",
            "records": [{"task": "washed"}],
        },
    ),
    Route("PUT", "/field/sync/visits/{visit}/pictures/{new_id}/?author={author}&kind=photo", ITS_OWNER),
    Route("GET", "/attachments/{attachment}/", VIEWER),
    Route("GET", "/labels/", SIGNED_IN),
    Route("GET", "/labels/?ring={ring}", VIEWER),
    Route("GET", "/labels/?site={site}", VIEWER),
    Route("GET", "/reviews/", ANY_MANAGER),
    Route("POST", "/reviews/{visit}/", MANAGER),
]

EXCHANGE = [
    Route("GET POST", "/imports/", ANY_MANAGER),
    Route("GET", "/imports/template/", ANY_MANAGER),
    Route("GET POST", "/imports/{import}/", ITS_OWNER | ADMIN),
    Route("GET", "/export/", SIGNED_IN),
    Route("GET", "/export/?file=all.zip", SIGNED_IN),
    Route("GET", "/export/?file=all.xlsx", SIGNED_IN),
    Route("GET", "/feeds/", ANY_MANAGER),
    Route("GET POST", "/feeds/upload/", ANY_MANAGER),
    Route("GET POST", "/feeds/machines/{feed_unit}/", MANAGER),
    Route("GET POST", "/feeds/new/", ADMIN),
    Route("GET POST", "/feeds/{feed}/", ADMIN),
    Route("POST", "/feeds/{feed}/pull/", ADMIN),
    Route("GET POST", "/feeds/{feed}/remove/", ADMIN),
]

NEW_RING = {"manufacturer": "IMO", "model": "10-20 0941/0-02062", "installed_on": "{today}"}
LOAD_CASE = {"ring": "{tag}", "name": "Hoisting", "loads": {"axial": "100 kN"}}
API = [
    Route("GET", "/api/v1/schema/", ANYONE),
    Route("GET", "/api/v1/docs/", ANYONE),
    Route("GET", "/api/v1/sites/", SIGNED_IN),
    Route("POST", "/api/v1/sites/", ANY_MANAGER, {"name": "New"}),
    Route("GET", "/api/v1/sites/{site}/", VIEWER),
    Route("PATCH", "/api/v1/sites/{site}/", MANAGER),
    Route("GET", "/api/v1/machines/", SIGNED_IN),
    Route("POST", "/api/v1/machines/", MANAGER, {"site": "{site}", "name": "New"}),
    Route("GET", "/api/v1/machines/{machine}/", VIEWER),
    Route("PATCH", "/api/v1/machines/{machine}/", MANAGER),
    Route("POST", "/api/v1/machines/{machine}/retire/", MANAGER, {"date": "{today}"}),
    Route("GET", "/api/v1/ring-types/", SIGNED_IN),
    Route("POST", "/api/v1/ring-types/", ANY_MANAGER, {"manufacturer": "IMO", "model": "10-20 0841/0-02052"}),
    Route("GET", "/api/v1/ring-types/{ring_type}/", VIEWER),
    Route("PATCH", "/api/v1/ring-types/{ring_type}/", MANAGER),
    Route("GET", "/api/v1/rings/", SIGNED_IN),
    Route("POST", "/api/v1/rings/", MANAGER, {"machine": "{machine}", "position": "Jib", **NEW_RING}),
    Route("GET", "/api/v1/rings/{tag}/", VIEWER),
    Route("GET", "/api/v1/rings/{tag}/register/", VIEWER),
    Route("PATCH", "/api/v1/rings/{tag}/register/", MANAGER),
    Route("POST", "/api/v1/rings/{tag}/replace/", MANAGER, NEW_RING),
    Route("POST", "/api/v1/rings/{tag}/remove/", MANAGER, {"date": "{today}"}),
    Route("GET", "/api/v1/rings/{tag}/duty/", VIEWER),
    Route("GET", "/api/v1/rings/{tag}/duty-figures/", VIEWER),
    Route("PUT", "/api/v1/rings/{tag}/duty-figures/", MANAGER, {"figures": {}, "source": "Catalog"}),
    Route("GET", "/api/v1/rings/{tag}/candidates/", VIEWER),
    Route("GET", "/api/v1/rings/{tag}/commissioning/", VIEWER),
    Route("GET", "/api/v1/records/", SIGNED_IN),
    Route("POST", "/api/v1/records/", TECHNICIAN, {"ring": "{tag}", "date": "{today}", "task": "washed"}),
    Route("GET", "/api/v1/records/{finding}/", VIEWER),
    Route("GET", "/api/v1/alerts/", SIGNED_IN),
    Route("GET", "/api/v1/alerts/{alert}/", VIEWER),
    Route("POST", "/api/v1/alerts/{alert}/acknowledge/", MANAGER, {"note": "Seen"}),
    Route("POST", "/api/v1/alerts/{routine_alert}/snooze/", TECHNICIAN, {"until": "{tomorrow}"}),
    Route("POST", "/api/v1/duty/", SIGNED_IN),
    Route("GET", "/api/v1/load-cases/", SIGNED_IN),
    Route("POST", "/api/v1/load-cases/", MANAGER, LOAD_CASE),
    Route("GET", "/api/v1/load-cases/{load_case}/", VIEWER),
    Route("PUT DELETE", "/api/v1/load-cases/{load_case}/", MANAGER, LOAD_CASE),
    Route("POST", "/api/v1/telematics/snapshots/", ANY_MANAGER, {"Equipment": []}),
]

ROUTES = ACCOUNTS + FLEET + MANUALS + REMINDERS_AND_PLANS + FIELD + EXCHANGE + API
