"""Serves static files from where they are installed, compressed, with no collectstatic step."""

import gzip
import hashlib
import tempfile
from functools import cache
from pathlib import Path
from typing import Any
from wsgiref.headers import Headers

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware
from whitenoise.responders import StaticFile

COMPRESSIBLE = {".css", ".js", ".json", ".svg", ".ttf", ".webmanifest"}


class StaticFilesMiddleware(WhiteNoiseMiddleware):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.uncompressed: dict[str, Path] = {}
        super().__init__(*args, **kwargs)

    def add_file_to_dictionary(self, url: str, path: str, stat_cache: Any = None) -> None:
        super().add_file_to_dictionary(url, path, stat_cache=stat_cache)
        if Path(path).suffix in COMPRESSIBLE:
            self.uncompressed[url] = Path(path)

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        url = request.path_info
        # Compressed on first use, so that start-up does not pay for files that nobody asks for.
        if (path := self.uncompressed.get(url)) and (packed := gzipped(path)):
            headers = Headers([])
            self.add_mime_headers(headers, str(path), url)
            self.add_cache_headers(headers, str(path), url)
            return self.serve(
                StaticFile(str(path), headers.items(), encodings={"gzip": str(packed)}), request
            )
        return super().__call__(request)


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
