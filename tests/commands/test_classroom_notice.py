"""The address that `serve --classroom` chooses, and what it prints. The interfaces are made up."""

import io
import json
import re
import socket
from contextlib import redirect_stdout
from types import SimpleNamespace
from unittest.mock import Mock

import psutil
import pytest
import segno

from rainquake.cli import main, serve
from rainquake.cli.classroom import announce
from rainquake.components.hosting.invitation import invitation
from rainquake.components.hosting.serving import Listener

EVERYWHERE = Listener("0.0.0.0", "0.0.0.0", 8050)
LAPTOP = {"docker0": "172.17.0.1", "utun3": "10.8.0.2", "wlan0": "192.168.1.23"}


@pytest.fixture
def interfaces(monkeypatch):
    def have(named, down=()):
        named = {"lo": "127.0.0.1", **named}
        ipv6 = SimpleNamespace(family=socket.AF_INET6, address="fe80::1%lo")
        addresses = {
            name: [ipv6, SimpleNamespace(family=socket.AF_INET, address=ip)]
            for name, ip in named.items()
        }
        states = {name: SimpleNamespace(isup=name not in down) for name in named}
        monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
        monkeypatch.setattr(psutil, "net_if_stats", lambda: states)

    return have


@pytest.mark.parametrize(
    ("named", "host", "reach", "warning"),
    [
        (LAPTOP, "192.168.1.23", "network", ""),
        ({"vEthernet (WSL)": "172.20.0.1", "Wi-Fi": "10.0.0.5"}, "10.0.0.5", "network", ""),
        (
            {"unplugged": "10.0.0.9", "en5": "169.254.1.1", "en0": "10.0.0.5"},
            "10.0.0.5",
            "network",
            "",
        ),
        (
            {"eth0": "141.89.1.1", "wlan0": "10.0.0.5"},
            "10.0.0.5",
            "internet",
            "141.89.1.1 is a public",
        ),
        ({"docker0": "172.17.0.1", "eth0": "141.89.1.1"}, "141.89.1.1", "internet", "is a public"),
        ({"docker0": "172.17.0.1"}, "172.17.0.1", "network", "does not look like Wi-Fi"),
        ({"unplugged": "10.0.0.9"}, "127.0.0.1", "computer", "No network was found"),
    ],
)
def test_the_address_is_the_one_that_a_class_can_reach(interfaces, named, host, reach, warning):
    interfaces(named, down=["unplugged"])
    invited = invitation(EVERYWHERE)
    assert invited.url == f"http://{host}:8050/"
    assert invited.reach == reach
    assert len(invited.warnings) == bool(warning)
    assert warning in "".join(invited.warnings)


def test_a_given_host_is_the_only_address(interfaces, monkeypatch):
    interfaces(LAPTOP)
    monkeypatch.setenv("RAINQUAKE_PREFIX", "quakes")
    invited = invitation(Listener("localhost", "127.0.0.1", 81))
    assert invited.students_url == "http://localhost:81/quakes/learn"
    assert invited.others == ()
    assert invited.warnings == ("Students cannot join, since it listens on localhost alone.",)


def test_with_json_the_notice_goes_to_standard_error(interfaces, capsys):
    interfaces(LAPTOP)
    announce(EVERYWHERE, "Sion", as_json=True)
    out, err = capsys.readouterr()
    assert json.loads(out) == {
        "url": "http://192.168.1.23:8050/",
        "students_url": "http://192.168.1.23:8050/learn",
        "other_urls": ["http://172.17.0.1:8050/", "http://10.8.0.2:8050/"],
        "reach": "network",
    }
    for words in (
        "Anyone on this network can reach the classroom, with no password.",
        'explore "Sion", and see and copy its data',
        "Nobody can upload, save, delete",
        "http://172.17.0.1:8050/ (docker0)",
        "open http://192.168.1.23:8050/learn",
        "http://192.168.1.23:8050/classroom",
        "Ctrl+C",
    ):
        assert words in " ".join(err.split())


def dark_modules(printed):
    """Read back from half blocks of light ink, or from spaces with a background."""
    rows = []
    for line in printed.splitlines():
        if "█" in line:
            rows += [[each not in light for each in line] for light in ("█▀", "█▄")]
        elif "\x1b" in line:
            rows.append([colour == "40" for colour in re.findall(r"\[(\d+)m  ", line)])
    return rows


@pytest.mark.parametrize("encoding", ["utf-8", "cp437", "cp1252", "ascii"])
def test_the_code_holds_the_students_address_on_any_console(interfaces, encoding):
    interfaces(LAPTOP)
    with redirect_stdout(console := io.TextIOWrapper(io.BytesIO(), encoding)):
        announce(EVERYWHERE, "Sion", as_json=False)
    code = segno.make_qr("http://192.168.1.23:8050/learn")
    wanted = [[*map(bool, row)] for row in code.matrix_iter(border=3)]
    assert dark_modules(console.buffer.getvalue().decode(encoding))[: len(wanted)] == wanted


@pytest.mark.parametrize(
    ("flags", "host"),
    [
        ([], "127.0.0.1"),
        (["--classroom"], "0.0.0.0"),
        (["--classroom", "--host", "127.0.0.1"], "127.0.0.1"),
    ],
)
def test_only_a_classroom_listens_on_the_network_unasked(client, monkeypatch, flags, host):
    """`client` builds the app beforehand, which other tests share."""
    monkeypatch.setenv("RAINQUAKE_CLASSROOM", "")
    monkeypatch.setattr(serve, "serve", serving := Mock())
    assert main(["serve", *flags]) == 0
    assert serving.call_args.args[1] == host
    assert (serving.call_args.kwargs["announce"].func is announce) == bool(flags)
