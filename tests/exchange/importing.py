"""Short ways to run an import in tests."""

import io
import json

from django.core.management import call_command

from tests.exchange import forms


def import_files(folder, files, *options):
    """Run the command on {name: content}. Returns what it printed; errors are added to the exception."""
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    out = io.StringIO()
    try:
        call_command("import_file", *(str(folder / name) for name in files), *options, stdout=out, stderr=out)
    except Exception as error:
        error.add_note(out.getvalue())
        raise
    return out.getvalue()


def status():
    out = io.StringIO()
    call_command("status", "--as-of", "2026-12-01", "--json", stdout=out)
    return [
        {name: value for name, value in ring.items() if name != "id"} for ring in json.loads(out.getvalue())
    ]


def assert_samples_status():
    expected = json.loads((forms.SAMPLES / "expected.json").read_text())
    flags = {flag for ring in expected for flag in ring["flags"]}
    for found, wanted in zip(status(), expected, strict=True):
        found["flags"] = [flag for flag in found["flags"] if flag in flags]
        found["due"] = {task: {k: found["due"][task][k] for k in due} for task, due in wanted["due"].items()}
        assert {name: found[name] for name in wanted} == wanted
