"""Where the page is served, and the link to it."""

import errno
import ipaddress
import os
import re
import secrets
import socket
import struct
import sys
from dataclasses import dataclass
from typing import NamedTuple

from peaking.errors import PeakingError

LOOPBACK, EVERYWHERE = "127.0.0.1", "0.0.0.0"
USUAL_PORT = 8765
_GET_INTERFACE_ADDRESS = 0x8915  # Linux's SIOCGIFADDR


class Address(NamedTuple):
    host: str
    port: int  # 0 takes any free one


@dataclass(frozen=True)
class Listener:
    """A bound socket. `token` is None on loopback, and a fresh secret anywhere else."""

    socket: socket.socket
    host: str
    token: str | None

    def links(self) -> list[str]:
        bound, port = self.socket.getsockname()[:2]
        hosts = _own_addresses() if ipaddress.ip_address(bound).is_unspecified else [bound]
        query = f"?token={self.token}" if self.token else ""
        return [f"http://{f'[{host}]' if ':' in host else host}:{port}/{query}" for host in hosts]

    def close(self) -> None:
        self.socket.close()


def parse_address(text: str) -> Address:
    """Read `PORT`, `HOST:PORT` or `[IPV6]:PORT`."""
    match = re.fullmatch(r"(?:(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]*)):)?([0-9]{1,5})", text.strip())
    if not match or int(match[3]) > 65535:
        raise ValueError(f"must be PORT or HOST:PORT, such as 0.0.0.0:{USUAL_PORT}, not {text!r}")
    return Address(match[1] or match[2] or LOOPBACK, int(match[3]))


def listen_on_usual_port(host: str) -> Listener:
    """Or on any other, if that one is taken."""
    try:
        return listen(Address(host, USUAL_PORT))
    except PeakingError:
        return listen(Address(host, 0))


def listen(address: Address | None) -> Listener:
    """With no address, on loopback."""
    if address is None:
        return listen_on_usual_port(LOOPBACK)
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    both_families = address.host == "::" and socket.has_dualstack_ipv6()
    try:
        bound = socket.create_server(address, family=family, dualstack_ipv6=both_families)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        advice = {
            errno.EADDRINUSE: "the port is in use; choose another",
            errno.EACCES: "the port is not permitted; choose one above 1023",
        }.get(number, "this computer has no such address; 0.0.0.0 means all that it has")
        if number > 0 and number not in (errno.EADDRINUSE, errno.EACCES, errno.EADDRNOTAVAIL):
            advice = os.strerror(number)
        raise PeakingError(f"cannot serve on {address.host}:{address.port}: {advice}") from None
    is_loopback = ipaddress.ip_address(bound.getsockname()[0]).is_loopback
    return Listener(bound, address.host, None if is_loopback else secrets.token_urlsafe(16))


def _own_addresses() -> list[str]:
    """The addresses by which others can reach this computer, or else loopback."""
    found: list[str] = []
    if sys.platform == "linux":  # where the host's name usually stands for loopback
        import fcntl

        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as asker:
            for _, name in socket.if_nameindex():
                try:
                    question = struct.pack("256s", name.encode())
                    answer = fcntl.ioctl(asker, _GET_INTERFACE_ADDRESS, question)
                except OSError:  # the interface has no address
                    continue
                found.append(socket.inet_ntoa(answer[20:24]))
    else:
        try:
            found = socket.gethostbyname_ex(socket.gethostname())[2]
        except OSError:
            found = []
    return [host for host in found if not host.startswith("127.")] or [LOOPBACK]
