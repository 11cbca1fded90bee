"""Certificates of streams. av verifies them from release 19 on, and never says that it refused."""

import os
import socket
import ssl
from urllib.parse import urlsplit

import certifi

from peaking.sources.ffmpeg import RELEASE

VERIFIES = RELEASE >= 19
_PORTS = {"https": 443, "rtsps": 322, "rtmps": 443}
_TIMEOUT_S = 2.0


def _authorities() -> str:
    """av's wheels look only where Red Hat keeps them."""
    paths = ssl.get_default_verify_paths().cafile, "/etc/ssl/certs/ca-certificates.crt"
    return next((path for path in paths if path and os.path.isfile(path)), certifi.where())


def tls_options(*, trusting: bool) -> dict[str, str]:
    """Also for plain HTTP, which may redirect."""
    if trusting or not VERIFIES:
        return {"tls_verify": "0"}
    return {"tls_verify": "1", "ca_file": _authorities()}


def fault_of_certificate(url: str) -> str | None:
    """None if it passes, and also if there is none to be had."""
    try:
        address = urlsplit(url)
        if address.scheme not in _PORTS or not address.hostname:
            return None
        context = ssl.create_default_context(cafile=_authorities())
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # FFmpeg is not that strict
        place = address.hostname, address.port or _PORTS[address.scheme]
        with socket.create_connection(place, _TIMEOUT_S) as connection:
            context.wrap_socket(connection, server_hostname=address.hostname).close()
    except ssl.SSLCertVerificationError as error:
        return error.verify_message.rstrip(".")
    except (OSError, ValueError):
        pass
    return None
