"""Where a class finds the server, and who else can, in the words of the terminal and the page."""

from dataclasses import dataclass
from typing import Literal

import segno

from .network import Address, addresses
from .serving import Listener

CANNOT = (
    "Nobody can upload, save, delete, download from data services, start long jobs, or see the "
    "teacher's other studies, not even on the teacher's computer."
)
_WHO = {
    "computer": "Only this computer can reach the classroom.",
    "network": "Anyone on this network can reach the classroom, with no password.",
    "internet": "Anyone on this network or the internet may reach the classroom, with no password.",
}


@dataclass(frozen=True)
class Invitation:
    url: str
    """The dashboard's root."""
    reach: Literal["computer", "network", "internet"] = "network"
    others: tuple[tuple[str, str], ...] = ()
    """The root at each other address of this machine, and the name of its interface."""
    warnings: tuple[str, ...] = ()

    @property
    def students_url(self) -> str:
        return f"{self.url}learn"

    @property
    def code(self) -> segno.QRCode:
        return segno.make_qr(self.students_url)

    def statement(self, study_name: str) -> list[str]:
        """Who can reach the server, what they see, and what they cannot do."""
        seen = f'Visitors can take the lessons, explore "{study_name}", and see and copy its data.'
        return [_WHO[self.reach], seen, CANNOT]


def _no_way_in(listener: Listener, best: Address) -> str | None:
    again = "connect to the class's network, and start again"
    if best.ip.is_loopback and listener.ip == str(best.ip):
        return f"Students cannot join, since it listens on {listener.host} alone."
    if best.ip.is_loopback:
        return f"No network was found, so students cannot join: {again}."
    if best.virtual or best.ip.is_link_local:
        return f"{best.host} does not look like Wi-Fi or a cable. If students cannot join, {again}."
    return None


def invitation(listener: Listener) -> Invitation:
    best, *others = found = addresses(listener.host, listener.ip)
    public = [each.host for each in found if each.ip.is_global]
    exposed = [
        f"{host} is a public address: unless a firewall stops them, people anywhere on the "
        "internet can reach it."
        for host in public
    ]
    return Invitation(
        listener.url(best.host),
        "internet" if public else "computer" if best.ip.is_loopback else "network",
        tuple((listener.url(each.host), each.interface) for each in others),
        tuple(filter(None, [_no_way_in(listener, best), *exposed])),
    )
