"""Fixtures for real parts: a browser, a mail server, Redis, PostgreSQL and SlewTrack's own processes."""


def pytest_configure(config):
    # Loaded here, after the installed plugins, so that these fixtures override pytest-playwright's.
    for name in ("browser", "mail", "processes", "services"):
        config.pluginmanager.import_plugin(f"{__name__}.{name}")
