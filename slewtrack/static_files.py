"""Serves static files from where they are installed, compressed, with no collectstatic step."""

import gzip
import hashlib
import tempfile
from functools import cache
from pathlib import Path, PurePosixPath
from wsgiref.headers import Headers

from django.conf import settings
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware
from whitenoise.responders import StaticFile

COMPRESSIBLE = {".css", ".js", ".json", ".svg", ".ttf", ".webmanifest"}


class StaticFilesMiddleware(WhiteNoiseMiddleware):
    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        url = request.path_info
        path = static_paths().get(url) if url.startswith(self.static_prefix) else None
        if path is None:
            return self.get_response(request)
        headers = Headers([])
        self.add_mime_headers(headers, str(path), url)
        self.add_cache_headers(headers, str(path), url)
        # Compressed on first use, so that start-up does not pay for files that nobody asks for.
        packed = gzipped(path) if path.suffix in COMPRESSIBLE else None
        encodings = {"gzip": str(packed)} if packed else {}
        return self.serve(StaticFile(str(path), headers.items(), encodings=encodings), request)


@cache
def static_paths() -> dict[str, Path]:
    """Every static file by its address. Only these are served, so no request ever names a path on disk."""
    paths: dict[str, Path] = {}
    for finder in finders.get_finders():
        for name, storage in finder.list(None):
            address = PurePosixPath(
                str(settings.STATIC_URL), getattr(storage, "prefix", None) or "", Path(name).as_posix()
            )
            paths.setdefault(str(address), Path(storage.path(name)))
    return paths


def gzipped(path: Path) -> Path | None:
    """The compressed copy in the data folder, or None if the disk has no room for it."""
    packed = settings.DATA_DIR / "cache" / f"{_digest(path, path.stat().st_mtime_ns)}.gz"
    if not packed.exists():
        try:
            packed.parent.mkdir(exist_ok=True)
            with tempfile.TemporaryDirectory(dir=packed.parent) as folder:
                draft = Path(folder, "draft")
                draft.write_bytes(gzip.compress(path.read_bytes(), compresslevel=6))
                draft.replace(packed)
        except OSError:
            return None
    return packed


@cache
def _digest(path: Path, modified_ns: int) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:32]
