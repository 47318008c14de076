"""Taking the port, and the addresses at which people then find the page."""

import errno
import os
import re
import socket
from contextlib import ExitStack, suppress
from ipaddress import ip_address
from typing import Any

import psutil  # type: ignore[import-untyped]

#: Networks inside this computer, and tunnels. Nobody in the room is on them.
_VIRTUAL = re.compile(
    r"docker|br-|veth|virbr|vmnet|vboxnet|vmware|virtualbox|u?tun|tailscale|wg", re.IGNORECASE
)


def without_brackets(host: str) -> str:
    """A host as sockets take it: IPv6 without its brackets, and `*` as every address."""
    if host == "*":
        return "::" if socket.has_dualstack_ipv6() else "0.0.0.0"
    return host.strip("[]")


def bind(host: str, port: int) -> list[socket.socket]:
    """A socket for each address of `host`. None listens yet."""
    found = socket.getaddrinfo(without_brackets(host), port, type=socket.SOCK_STREAM)
    sockets: list[socket.socket] = []
    lacking = OSError()
    with ExitStack() as opened:
        for family, (name, _port, *rest) in dict.fromkeys((x[0], x[4]) for x in found):
            try:
                sockets.append(opened.enter_context(_bound(family, (name, port, *rest))))
                port = sockets[0].getsockname()[1]
            except OSError as error:
                # `localhost` may name ::1 on a computer that has no IPv6.
                if error.errno not in (errno.EADDRNOTAVAIL, errno.EAFNOSUPPORT):
                    raise
                lacking = error
        if not sockets:
            raise lacking
        opened.pop_all()
    return sockets


def _bound(family: int, address: tuple[Any, ...]) -> socket.socket:
    with ExitStack() as opened:
        new = opened.enter_context(socket.socket(family, socket.SOCK_STREAM))
        # On Windows, SO_REUSEADDR would take a port that is in use.
        reuse = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
        new.setsockopt(socket.SOL_SOCKET, reuse, 1)
        if address[0] == "::" and socket.has_dualstack_ipv6():
            new.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 0)
        new.bind(address)
        _refuse_shared_port(*new.getsockname()[:2])
        opened.pop_all()
    return new


def _refuse_shared_port(host: str, port: int) -> None:
    """Raise if another program answers on the port.

    Windows and macOS let one program have a port on 0.0.0.0, and another on 127.0.0.1.
    """
    own = "127.0.0.1" if ip_address(host).is_unspecified else host
    try:
        socket.create_connection((own, port), timeout=0.2).close()
    except OSError:
        return
    raise OSError(errno.EADDRINUSE, os.strerror(errno.EADDRINUSE))


def room_hosts(host: str) -> list[str]:
    """Where other computers reach a socket that is bound to `host`."""
    if not ip_address(host).is_unspecified:
        return [] if ip_address(host).is_loopback else [host]
    families = (socket.AF_INET, socket.AF_INET6) if ":" in host else (socket.AF_INET,)
    found = []
    with suppress(OSError, psutil.Error):
        up = {name for name, state in psutil.net_if_stats().items() if state.isup}
        found = [
            ((bool(_VIRTUAL.match(name)), each.family), each.address)
            for name, addresses in psutil.net_if_addrs().items()
            for each in addresses
            if name in up and each.family in families
            if not (ip_address(each.address).is_loopback or ip_address(each.address).is_link_local)
        ]
    # A real network before a virtual one, and IPv4 before IPv6, which is too long to type.
    return [address for kind, address in found if kind == min(found)[0]]


def with_port(host: str, port: int) -> str:
    """`host:port`, with brackets round an IPv6 address."""
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
