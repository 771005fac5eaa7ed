"""Rainquake where it can write nothing, and as several processes that share their folders."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from unittest.mock import Mock

import pytest

from rainquake.data.folders import cache_folder, studies_folder
from rainquake.data.services import fetching, quota
from rainquake.model import InputError

ROOT = Path(__file__).parents[1]


def test_the_model_runs_where_numba_can_keep_nothing(tmp_path):
    """A file stands where each folder would be made, which stops root too."""
    package = tmp_path / "rainquake"
    shutil.copytree(ROOT / "model", package / "model", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "__init__.py", package)
    for folder in {source.parent for source in package.rglob("*.py")}:
        (folder / "__pycache__").touch()
    (home := tmp_path / "home").touch()
    program = (
        "import numpy, rainquake.model.seismicity.kernel as kernel\n"
        "print(kernel.__file__, round(kernel._exp(1.0), 6))"
    )
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(home))
    environment = os.environ | nowhere | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True
    )
    assert done.stdout == f"{package / 'model/seismicity/kernel.py'} 2.718282\n", done.stderr
    assert done.stderr.count("Set NUMBA_CACHE_DIR") == 1


def test_no_kernel_goes_around_the_fallback():
    users = [path.name for path in ROOT.glob("model/**/*.py") if b"njit" in path.read_bytes()]
    assert users == ["parallel.py"]


@pytest.mark.parametrize(
    ("variable", "folder"),
    [("RAINQUAKE_CACHE", lambda: cache_folder("")), ("RAINQUAKE_STUDIES", studies_folder)],
)
def test_a_user_without_a_home_can_name_the_folders(monkeypatch, tmp_path, variable, folder):
    monkeypatch.setattr(Path, "home", Mock(side_effect=RuntimeError))
    monkeypatch.setenv(variable, str(tmp_path))
    assert folder() == tmp_path
    for name in (variable, "XDG_CACHE_HOME", "XDG_DATA_HOME", "LOCALAPPDATA"):
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(InputError, match=f"Set {variable}"):
        folder()


def container(root, name):
    """The image's folders for one container: in a volume of compose.yaml, or else its own."""
    common, services = (ROOT / "compose.yaml").read_text().split("\nservices:")
    assert services.count("<<: *rainquake") == 2
    assert "    volumes:" not in services
    volumes = {path: volume for volume, path in re.findall(r"- (\w+):(/\S+)", common)}
    image = (ROOT / "Dockerfile").read_text()
    for path, volume in volumes.items():
        assert f"\n  {volume}:" in services.split("\nvolumes:")[1]
        # A volume over a folder that the image lacks would belong to root.
        assert Path(path).name in re.search(r"USER rainquake.*RUN mkdir([\w ]+)", image, re.S)[1]
    return os.environ | {
        variable: str(root / volumes.get(path, name + path))
        for variable, path in re.findall(r"(RAINQUAKE_\w+)=(/\S+)", image)
    }


def in_containers(root, program, count):
    """What each prints. They all start on the program together, once they have their imports."""
    start = (
        "import sys; from rainquake.data.services import fetching, quota\n"
        "source = quota.Service('Open-Meteo', sys.argv[1]); print(flush=True); input()\n"
    )
    address = os.environ["RAINQUAKE_SERVICES"].removeprefix("*=")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    command = [sys.executable, "-c", start + program, address]
    workers = [
        subprocess.Popen(command, env=container(root, str(time.time_ns())), **pipes)
        for _ in range(count)
    ]
    for worker in workers:
        worker.stdout.readline()
    for worker in workers:
        worker.stdin.write("\n")
    printed = [worker.communicate()[0] for worker in workers]
    assert [worker.returncode for worker in workers] == [0] * count
    return printed


QUERY = {"start_date": "2002-08-01", "end_date": "2002-08-09", "latitude": 47.7, "longitude": 12.8}
QUERY["daily"] = "precipitation_sum,temperature_2m_mean"


def test_composes_workers_share_their_downloads(services, tmp_path):
    program = f"print(fetching.fetch(source, '/v1/archive', {QUERY}))"
    first, second = (in_containers(tmp_path, program, 1) for _ in range(2))
    assert first == second
    assert len(services.requests) == 1


def test_composes_workers_together_keep_within_the_quota(tmp_path):
    """Each dawdles between being let through and asking, so that the others come between."""
    program = (
        "import contextlib, time; quota.LIMITS = {'hour': (3600, 60)}\n"
        "with contextlib.suppress(quota.InputError):\n"
        "    for _ in range(100):\n"
        "        quota.record_calls(source, 2, paced=True); time.sleep(0.02)\n"
        "        print('asked')"
    )
    assert "".join(in_containers(tmp_path, program, 3)).count("asked") == 30


def test_after_a_wait_the_quota_is_looked_at_again(services, monkeypatch):
    now, source = [time.time()], quota.Service("Open-Meteo", services.address)

    def sleep(seconds):
        now.append(now[-1] + seconds)
        if len(now) == 2:
            quota.record_calls(source, 600)  # another worker was quicker

    monkeypatch.setattr(quota, "time", lambda: now[-1])
    monkeypatch.setattr(quota, "sleep", sleep)
    quota.record_calls(source, 600)
    quota.record_calls(source, 1, paced=True)
    assert now[-1] - now[0] == pytest.approx(2 * 61, abs=0.2)


def test_a_damaged_ledger_is_begun_anew(services):
    source = quota.Service("Open-Meteo", services.address)
    quota.record_calls(source, 1)
    for path in cache_folder("quota").iterdir():
        path.write_bytes(b"damaged" * 100)
    for _ in range(2):
        quota.record_calls(source, 5000)
    with pytest.raises(InputError, match="is used up"):
        quota.record_calls(source, 1, paced=True)


def test_an_old_copy_is_not_used_though_another_worker_disturbs_the_pruning(services):
    source = quota.Service("Open-Meteo", services.address)
    fetching.fetch(source, "/v1/archive", QUERY)
    (copy,) = cache_folder("downloads").iterdir()
    os.utime(copy, (1, 1))
    copy.with_name("gone").symlink_to("nowhere")  # listed, and then not there
    fetching.fetch(source, "/v1/archive", QUERY)
    assert len(services.requests) == 2
