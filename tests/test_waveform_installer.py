"""The installer that `make run` starts, in an environment of its own and on made-up wheels."""

import os
import signal
import socket
import subprocess
import sys
import time
import venv
import zipfile
from pathlib import Path

import pip
import psutil
import pytest

from rainquake.data.surveys import installation

SCRIPT = Path(__file__).parents[1] / ".ci" / "waveforms.py"


class Machine:
    """Its pip sees one folder of wheels, and no index."""

    def __init__(self, folder):
        self.home, self.wheels, self.pins = (folder / n for n in ("venv", "wheels", "pins.txt"))
        venv.create(self.home, symlinks=True)
        (self.packages,) = self.home.glob("lib/*/site-packages")
        (self.packages / "pip").symlink_to(Path(pip.__file__).parent)
        self.wheels.mkdir()
        self.offer("setuptools", "1")

    def offer(self, name, version):
        with zipfile.ZipFile(self.wheels / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
            info = f"{name}-{version}.dist-info"
            wheel.writestr(f"{name}/__init__.py", f"VERSION = {version}")
            wheel.writestr(
                f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
            )
            wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
            wheel.writestr(f"{info}/RECORD", "")

    def start(self, links=None):
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PIP_")} | {
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_NO_INDEX": "1",
            "PIP_FIND_LINKS": links or str(self.wheels),
            "no_proxy": "127.0.0.1",
        }
        command = [self.home / "bin" / "python", SCRIPT, self.pins, str(os.getpid())]
        return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)

    def run(self):
        with self.start() as installer:
            said = installer.stdout.read()
        assert installer.returncode == 0
        return said

    def leftovers(self):
        return {path.name for path in self.home.glob("waveforms*")} - {"waveforms.lock"}


@pytest.fixture
def machine(tmp_path):
    if sys.platform == "win32":
        pytest.skip("Windows has no `make run`.")
    return Machine(tmp_path)


def test_wheels_are_installed_once_and_follow_the_pins(machine):
    for version in "12":
        machine.offer("obspy", version)
        machine.pins.write_text(f"obspy=={version}\n")
        assert "is ready" in machine.run()
        assert (machine.packages / "obspy" / "__init__.py").read_text() == f"VERSION = {version}"
        assert len(list(machine.packages.glob("obspy-*"))) == 1
        assert machine.run() == ""
    assert not machine.leftovers()


def test_without_a_wheel_nothing_is_built_or_installed_and_it_waits_a_day(machine):
    machine.offer("eikonalfm", "1")
    with zipfile.ZipFile(machine.wheels / "obspy-1.zip", "w") as source:
        source.writestr("obspy-1/setup.py", "raise SystemExit('It was built.')")
    machine.pins.write_text("eikonalfm==1\nobspy==1\n")
    os.utime(machine.pins, (0, 0))
    assert "could not be installed" in machine.run()
    log = machine.home / "waveforms-failed.log"
    assert "No matching distribution found for obspy" in log.read_text()
    assert [path.name for path in machine.packages.iterdir()] == ["pip"]
    machine.offer("obspy", "1")
    assert machine.run() == ""
    os.utime(log, (0, time.time() - 25 * 3600))
    assert "is ready" in machine.run()
    assert not machine.leftovers()


def test_ctrl_c_leaves_nothing_behind_and_the_next_start_tries_again(machine, monkeypatch):
    monkeypatch.setattr(installation, "_BUSY", machine.home / installation._BUSY.name)
    machine.offer("obspy", "1")
    machine.pins.write_text("obspy==1\n")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(120)
        address = f"http://127.0.0.1:{silent.getsockname()[1]}/"
        with machine.start(address) as installer, silent.accept()[0]:
            assert installation.is_installing()
            assert machine.run() == ""  # a second `make run` leaves it to the first
            (its_pip,) = psutil.Process(installer.pid).children()
            installer.send_signal(signal.SIGINT)
            installer.wait()
    assert not its_pip.is_running()
    assert not machine.leftovers()
    assert installation.is_ready()
    assert "is ready" in machine.run()


def test_the_mark_of_a_killed_installer_goes_stale(monkeypatch, tmp_path):
    monkeypatch.setattr(installation, "_BUSY", busy := tmp_path / "busy")
    busy.touch()
    assert not installation.is_ready()
    os.utime(busy, (0, time.time() - 60))
    assert installation.is_ready()
