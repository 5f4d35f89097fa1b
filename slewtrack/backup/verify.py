"""Proves an archive whole and readable by this version, before anything is changed."""

import hashlib
import json
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from slewtrack import __version__
from slewtrack.backup import archive
from slewtrack.backup.archive import BackupError, Manifest
from slewtrack.schema import Schema

LARGEST_MANIFEST_BYTES = 256 << 20  # about two million attachments
# What zipfile and json raise, between them, on a cut, flipped or foreign file.
UNREADABLE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError, KeyError)


@contextmanager
def open_verified(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise BackupError(f"{path} cannot be read ({error.strerror}). Check the path.") from None
    with file:
        try:
            zip_file = ZipFile(file)
            manifest = _manifest(zip_file)
            _check_members(zip_file, manifest)
        except UNREADABLE as error:
            reason = error.args[0] if isinstance(error, KeyError) else error
            raise BackupError(
                f"{path} is damaged or is not a SlewTrack backup ({reason}). "
                "Nothing was changed. Try another copy, or an earlier backup."
            ) from None
        yield zip_file, manifest


def _manifest(zip_file: ZipFile) -> Manifest:
    if zip_file.getinfo(archive.MANIFEST).file_size > LARGEST_MANIFEST_BYTES:
        raise ValueError("its manifest is too large")
    manifest: Any = json.loads(zip_file.read(archive.MANIFEST))
    try:
        if manifest["format"] > archive.FORMAT or set(map(tuple, manifest["migrations"])) - Schema().known:
            raise BackupError(
                f"This backup was made by a newer SlewTrack ({manifest.get('version')}) than this one "
                f"({__version__}). Nothing was changed. Upgrade SlewTrack, then restore it."
            )
        datetime.fromisoformat(manifest["created_at"])
        needed = {archive.SECRET_KEYS, *(f"tables/{label}.jsonl" for label in manifest["tables"])}
        complete = needed <= manifest["sha256"].keys() and all(
            table["rows"] >= 0 and table["columns"] for table in manifest["tables"].values()
        )
    except (TypeError, KeyError, AttributeError):
        complete = False
    if not complete:
        raise ValueError("its manifest is incomplete")
    return manifest


def _check_members(zip_file: ZipFile, manifest: Manifest) -> None:
    files = {name for name in zip_file.namelist() if not name.endswith("/")}
    if unlisted := files - {archive.MANIFEST, *manifest["sha256"]}:
        raise ValueError(f"{min(unlisted)} is not in its manifest")
    for name, expected in manifest["sha256"].items():
        if "\\" in name or {"", ".", ".."} & set(name.split("/")):
            raise ValueError(f"{name} would lie outside the data folder")
        digest = hashlib.sha256()
        with zip_file.open(name) as member:
            while chunk := member.read(1 << 20):
                digest.update(chunk)
        if digest.hexdigest() != expected:
            raise ValueError(f"the checksum of {name} is wrong")
