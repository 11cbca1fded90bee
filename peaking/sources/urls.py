"""Recognising stream addresses, and showing them without their secrets."""

import re
from itertools import groupby
from urllib.parse import urlsplit

_SCHEME = re.compile(r"[a-z][a-z0-9+.-]+:/+", re.IGNORECASE)
_SECRET_FIELD = re.compile(
    r"(?:pass|pwd|pw|psw|pas|token|key|secret|auth|sig|credential)[a-z_-]*=([^&]*)|[?&]p=([^&]*)",
    re.IGNORECASE,
)


def is_url(name: str) -> bool:
    return bool(re.match(r"[a-z][a-z0-9+.-]+://", name, re.IGNORECASE))


def as_local(name: str) -> str:
    """The path that a `file://` address names; any other name as it is."""
    if not name.lower().startswith("file://"):
        return name
    from urllib.request import url2pathname  # slow to load

    return url2pathname(urlsplit(name).path)


def without_secrets(url: str) -> str:
    """`url` with stars for its password and for fields such as `pwd=` and `token=`.

    It is not parsed as a URL, because people paste passwords that hold a raw `@`, `/` or `#`.
    """
    hidden: set[int] = set()
    scheme = _SCHEME.match(url)
    colon = url.find(":", scheme.end() if scheme else 0)
    if colon >= 0:
        hidden.update(range(colon + 1, url.rfind("@")))
    for field in _SECRET_FIELD.finditer(url):
        hidden.update(range(*field.span(field.lastindex or 0)))
    runs = groupby(range(len(url)), key=hidden.__contains__)
    return "".join("***" if secret else "".join(url[i] for i in run) for secret, run in runs)
