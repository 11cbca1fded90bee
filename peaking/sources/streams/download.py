"""A video whose index lies at its end, on a server that cannot skip there."""

import base64
import http.client
import shutil
import ssl
import tempfile
import urllib.request
from pathlib import Path
from urllib.parse import unquote, urlsplit

from peaking.errors import PeakingError
from peaking.sources.files.video import VideoClip
from peaking.sources.urls import without_secrets

_TIMEOUT_S = 10


class DownloadedClip(VideoClip):
    """It plays from a temporary copy. `options` are FFmpeg's, for the certificate."""

    def __init__(self, url: str, options: dict[str, str]) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="peaking-", ignore_cleanup_errors=True)
        copy, label = Path(self._folder.name, "video"), without_secrets(url)
        try:
            _download(url, options, copy)
        except (OSError, ValueError, http.client.HTTPException) as error:
            cause = getattr(error, "strerror", None) or "the connection failed"
            raise PeakingError(f"cannot download {label}: {cause}") from None
        super().__init__(copy, label=label)

    def close(self) -> None:
        super().close()
        self._folder.cleanup()


def _download(url: str, options: dict[str, str], copy: Path) -> None:
    address = urlsplit(url)
    login, _, host = address.netloc.rpartition("@")
    request = urllib.request.Request(address._replace(netloc=host).geturl())
    if login:
        secret = base64.b64encode(unquote(login).encode()).decode()
        request.add_unredirected_header("Authorization", f"Basic {secret}")
    context = ssl.create_default_context(cafile=options.get("ca_file"))
    if options["tls_verify"] == "0":
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    with (
        urllib.request.urlopen(request, timeout=_TIMEOUT_S, context=context) as response,
        copy.open("wb") as file,
    ):
        shutil.copyfileobj(response, file)
