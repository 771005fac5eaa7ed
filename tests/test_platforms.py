"""The traps of Windows, macOS and ARM, imitated."""

import mimetypes
import platform
import re
import runpy
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from rainquake.components.dashboard import create_dashboard
from rainquake.components.hosting import serving
from rainquake.components.hosting.backend import FolderBackend
from rainquake.components.hosting.job_manager import JobManager
from rainquake.data.atomic_writes import write_atomically

ROOT = Path(__file__).parents[1]


def test_scripts_are_served_as_scripts_whatever_the_registry_says():
    mimetypes.add_type("text/plain", ".js")
    reply = create_dashboard().server.test_client().get("/assets/page_parts/page.js")
    assert reply.mimetype == "text/javascript"


def test_a_lease_ends_though_its_file_is_open(monkeypatch, tmp_path):
    monkeypatch.setenv("RAINQUAKE_CACHE", str(tmp_path))
    leases = FolderBackend()
    with monkeypatch.context() as windows:
        windows.setattr(Path, "unlink", Mock(side_effect=PermissionError))
        assert leases.claim("job", "one", 60)
        assert leases.renew("job", "one", 0)
        assert leases.holder("job") is None
    assert leases.claim("job", "other", 60)


def test_a_file_is_replaced_once_its_reader_lets_go(monkeypatch, tmp_path):
    refusals = [PermissionError] * 2

    def replace(path, target):
        if refusals:
            raise refusals.pop()
        path.rename(target)

    monkeypatch.setattr(Path, "replace", replace)
    write_atomically(tmp_path / "file", b"new")
    assert (tmp_path / "file").read_bytes() == b"new"


def test_macos_never_forks(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    assert JobManager(print, print, [])._processes.get_start_method() == "spawn"
    monkeypatch.setattr(serving, "make_server", make_server := Mock())
    serving.serve(Mock(config={}), port=0)
    assert make_server.call_args.kwargs["threaded"]


@pytest.mark.parametrize(("machine", "compiles"), [("aarch64", True), ("x86_64", False)])
def test_the_image_has_obspy_and_a_compiler_where_that_has_no_wheel(machine, compiles):
    before_the_source = (ROOT / "Dockerfile").read_text().partition("COPY . .")[0]
    steps = re.findall(r"^RUN (.*)", before_the_source, re.MULTILINE)
    mocks = [f"alias {name}='echo {name}'" for name in ("pip", "apt-get", "rm")]
    script = "\n".join([f"uname() {{ echo {machine}; }}", *mocks, *steps])
    asked = subprocess.check_output(["sh", "-ec", script], text=True)
    assert "requirements.txt" in asked
    assert "requirements-waveforms.txt" in asked
    assert ("gcc" in asked) == compiles


@pytest.mark.parametrize(
    ("version", "system", "said"),
    [
        ((3, 10), "Linux", "3.11 to 3.14"),
        ((3, 15), "Linux", "3.11 to 3.14"),
        ((3, 12), "Darwin", "Intel Macs"),
    ],
)
def test_a_machine_without_wheels_is_told_before_pip_starts(monkeypatch, version, system, said):
    with monkeypatch.context() as other:
        other.setattr(platform, "system", lambda: system)
        other.setattr(platform, "machine", lambda: "x86_64")
        other.setattr(sys, "version_info", version)
        with pytest.raises(SystemExit, match=said):
            runpy.run_path(str(ROOT / ".ci" / "supported.py"))
