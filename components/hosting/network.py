"""The addresses at which other devices find this machine. Nothing is sent to learn them."""

import re
import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address

import psutil

_VIRTUAL = re.compile(
    r"(docker|podman|cni|br-|br\d|bridge|veth|virbr|lx[cd]br|vmnet|vboxnet|u?tun|tap|wg|ppp|zt)"
    r"|.*(virtual|vmware|vpn|wireguard|tailscale|zerotier)",
    re.IGNORECASE,
)
"""Containers, virtual machines and VPNs, as Linux, macOS and Windows name their interfaces."""


@dataclass(frozen=True)
class Address:
    host: str
    """As a link names it."""
    ip: IPv4Address | IPv6Address
    interface: str = ""

    @property
    def virtual(self) -> bool:
        return bool(_VIRTUAL.match(self.interface))


def _interface_addresses() -> list[Address]:
    """Of the interfaces that are up. An IPv6 link-local address is of no use in a browser."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        Address(entry.address, ip_address(entry.address), name)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family in (socket.AF_INET, socket.AF_INET6)
    ]
    return [each for each in found if not (each.ip.version == 6 and each.ip.is_link_local)]


def _drawbacks(address: Address) -> tuple[bool, ...]:
    """The gravest first."""
    return address.ip.is_link_local, address.virtual, not address.ip.is_private


def addresses(host: str, ip: str) -> list[Address]:
    """Of a server that listens on `ip`, which was given as `host`. The best for a class is first.

    Without a network, that is the loopback address.
    """
    bound = ip_address(ip)
    if not bound.is_unspecified:
        return [Address(host, bound)]
    found = [
        each
        for each in _interface_addresses()
        if each.ip.version == bound.version and not each.ip.is_loopback
    ]
    loopback = "127.0.0.1" if bound.version == 4 else "::1"
    return sorted(found, key=_drawbacks) or [Address(loopback, ip_address(loopback))]
