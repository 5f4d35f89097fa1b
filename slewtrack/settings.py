"""All settings. What an installation may change comes from the environment: see docs/production.md."""

from pathlib import Path
from urllib.parse import urlsplit

from csp.constants import NONE, SELF, UNSAFE_INLINE

from inspections.api.config import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from slewtrack import environment

environment.read_env_file()

PACKAGE_DIR = Path(__file__).resolve().parent
DEMO = environment.flag("SLEWTRACK_DEMO")
DATA_DIR = environment.data_dir(demo=DEMO)
CURRENCY = environment.currency()

DEBUG = False
SECRET_KEY = environment.secret_key(DATA_DIR)
SECRET_KEY_FALLBACKS = environment.earlier_secret_keys(DATA_DIR)

# Address. Unless SLEWTRACK_URL is set, links go to where `serve` listens, or last did.

LAST_ADDRESS_FILE = DATA_DIR / "last_address"
_last_address = LAST_ADDRESS_FILE.read_text().strip() if LAST_ADDRESS_FILE.exists() else ""
SITE_URL_IS_SET = not DEMO and bool(environment.site_url())
SITE_URL = environment.site_url() if SITE_URL_IS_SET else _last_address or "http://127.0.0.1:8000"
_host = urlsplit(SITE_URL).hostname or "localhost"
ALLOWED_HOSTS = [environment.host_header(_host), "localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL_IS_SET else []

# An https address means that a proxy in front ends TLS and sets X-Forwarded-Proto and X-Forwarded-For.
HTTPS = SITE_URL.startswith("https://")
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if HTTPS else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
ALLAUTH_TRUSTED_PROXY_COUNT = 1 if HTTPS else 0

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "script-src": [SELF],
        "style-src": [SELF, UNSAFE_INLINE],  # Plotly lays its charts out with inline styles
        "img-src": [SELF, "data:", "blob:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

# Application

INSTALLED_APPS = [
    "slewtrack",
    "slewtrack.accounts",
    "catalog",
    "inspections",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "csp",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "slewtrack.static_files.StaticFilesMiddleware",
    "slewtrack.middleware.CompressTextMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "slewtrack.middleware.refuse_nul",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "slewtrack.middleware.user_time_zone",
    "inspections.views.middleware.roles_read_once",
]

ROOT_URLCONF = "slewtrack.urls"
WSGI_APPLICATION = "slewtrack.wsgi.application"

# A wheel carries the templates inside the package.
_templates = PACKAGE_DIR / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_templates if _templates.is_dir() else PACKAGE_DIR.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "slewtrack.context.installation",
            ]
        },
    }
]
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # a person's form has a field for each site
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"

STATIC_URL = "/static/"
STATICFILES_DIRS = [
    ("plotly", environment.package_dir("plotly") / "package_data"),
    ("fonts", environment.package_dir("font_roboto") / "files"),
]

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English")]
TIME_ZONE = environment.time_zone()

# Storage

DATABASES = {"default": environment.database(DATA_DIR, demo=DEMO)}
DATABASES["default"].update(CONN_MAX_AGE=600, CONN_HEALTH_CHECKS=True)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
MEDIA_ROOT = DATA_DIR / "attachments"  # no route serves it: views check access and then stream a file
BACKUP_DIR = Path(environment.text("SLEWTRACK_BACKUP_DIR", str(DATA_DIR / "backups"))).expanduser().resolve()
NIGHTLY_BACKUPS = environment.count("SLEWTRACK_NIGHTLY_BACKUPS", 7)
if DEMO:
    BACKUP_DIR, NIGHTLY_BACKUPS = DATA_DIR / "backups", 0
CACHES = {
    # In the database, so that limits on sign-in attempts hold across processes and machines.
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "slewtrack_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    },
    "local": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
    "menus": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "LOCATION": "menus"},
}

# Accounts

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "/"
PASSWORD_RESET_TIMEOUT = 24 * 3600
SESSION_COOKIE_AGE = 30 * 24 * 3600
# Browsers share cookies between ports, so the demo would otherwise sign a real user out.
SESSION_COOKIE_NAME = "demo_sessionid" if DEMO else "sessionid"

ACCOUNT_ADAPTER = "slewtrack.accounts.adapter.AccountAdapter"
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_FORMS = {"login": "slewtrack.accounts.forms.sign_in.SignInForm"}
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"  # only an administrator sets an address
ACCOUNT_REAUTHENTICATION_METHODS = ["password", "mfa"]
ACCOUNT_SESSION_REMEMBER = True
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_TOTP_ISSUER = "SlewTrack"
MFA_TOTP_TOLERANCE = 1

# Mail

_mail = {} if DEMO else environment.mail_server()
MAIL_CONFIGURED = bool(_mail)
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if _mail else 'dummy'}.EmailBackend"
EMAIL_HOST = _mail.get("EMAIL_HOST", "")
EMAIL_PORT = _mail.get("EMAIL_PORT", 25)
EMAIL_HOST_USER = _mail.get("EMAIL_HOST_USER") or ""
EMAIL_HOST_PASSWORD = _mail.get("EMAIL_HOST_PASSWORD") or ""
EMAIL_USE_TLS = _mail.get("EMAIL_USE_TLS", False)
EMAIL_USE_SSL = _mail.get("EMAIL_USE_SSL", False)
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = environment.mail_from(_host)

# Background work. Without Redis, `serve` runs the worker and beat itself.

REDIS_URL = "" if DEMO else environment.redis_url()
environment.forget_celery_addresses()
CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 2, "socket_timeout": 10} if REDIS_URL else {"polling_interval": 0.2}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # a worker outlasts any outage of Redis
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False  # pending work is in the database, and the next tick finds it
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # keeps no file: what is due is in the database
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_TIMEZONE = TIME_ZONE

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
