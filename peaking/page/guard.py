"""Who may see the camera."""

import hmac
import ipaddress
import re
import socket
from collections.abc import Mapping

from peaking.page.address import Listener


class Guard:
    """Keeps out other web sites, which a browser on this computer would let reach loopback."""

    def __init__(self, listener: Listener) -> None:
        self._token = listener.token
        self._names = {"localhost", listener.host.lower()}
        if self._token:
            own_name = socket.gethostname().lower()
            self._names |= {own_name, own_name.partition(".")[0] + ".local"}

    def refusal(self, headers: Mapping[str, str], token: str, reached_at: str) -> str | None:
        """Why not, for a request that came in on the address `reached_at`; None lets it in."""
        host = headers.get("Host", "").lower()
        if not self._is_own(host, reached_at):
            return "This address is not served under that name. Use the link that peaking printed."
        origin = headers.get("Origin")
        foreign_origin = origin is not None and origin.lower() != f"http://{host}"
        # Pictures and scripts are fetched with no Origin. Following a link here is harmless.
        embedded = (
            headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
            and headers.get("Sec-Fetch-Dest") != "document"
        )
        if foreign_origin or embedded:
            return "Requests from other sites are refused."
        if self._token and not hmac.compare_digest(ascii(token), ascii(self._token)):
            return "The token is missing or old. Use the whole link that peaking printed."
        return None

    def _is_own(self, host: str, reached_at: str) -> bool:
        # Any port will do: a tunnel may change it.
        match = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([^:\[\]]+))(?::[0-9]+)?", host)
        if not match:
            return False
        name = match[1] or match[2]
        try:
            is_loopback = ipaddress.ip_address(name).is_loopback
        except ValueError:
            is_loopback = False
        return is_loopback or name in self._names or name == reached_at.removeprefix("::ffff:")
