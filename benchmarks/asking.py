"""From a place's name to its report, against the tests' mock of the services."""

import os
import subprocess
import sys
import tempfile
import time

import numpy as np
import pandas as pd

from .reporting import report


def name_to_report() -> None:
    from mock_services import MockServices

    random, count = np.random.default_rng(0), 5000
    days = pd.date_range("1984", "2010-12-31")
    with MockServices() as services, tempfile.TemporaryDirectory() as folder:
        services.weather = pd.DataFrame(
            np.resize(services.weather, (len(days), 2)), days, services.weather.columns
        )
        seconds = np.sort(random.integers(0, 20 * 365 * 86_400, count))
        events = services.events.sample(count, replace=True, random_state=0, ignore_index=True)
        services.events = events.assign(time=pd.Timestamp("1991") + pd.to_timedelta(seconds, "s"))
        command = ["ask", "Bad Reichenhall", "--last-year", "2010", "-o", f"{folder}/report.html"]
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "rainquake.cli", *command],
            check=True,
            capture_output=True,
            env=os.environ | {"RAINQUAKE_SERVICES": f"*={services.address}"},
        )
        report(
            "20 years and 5,000 events: the whole command",
            time.perf_counter() - start,
            "s",
            at_most=30,
        )
