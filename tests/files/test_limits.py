"""Files far beyond real use are refused with their limit. benchmarks/ has the time and memory."""

import pytest

from rainquake.benchmarks.oversized import OVERSIZED
from rainquake.data import inspect_file, load_study
from rainquake.model import InputError


@pytest.mark.parametrize("name", OVERSIZED)
def test_it_is_refused_in_one_short_message(tmp_path, name):
    (tmp_path / name).write_bytes(OVERSIZED[name]())
    with pytest.raises(InputError, match=r"limit of|may have") as refusal:
        (load_study if name.endswith(".toml") else inspect_file)(tmp_path / name)
    assert len(str(refusal.value).replace(str(tmp_path), "")) < 200


def test_a_wide_table_within_the_limit_is_read(tmp_path):
    others = ",".join(f"sensor {n}" for n in range(300))
    rows = "".join(f"2020-01-0{day},{day}{',0.5' * 300}\n" for day in range(1, 10))
    (tmp_path / "wide.csv").write_text(f"date,rain_mm,{others}\n{rows}")
    assert inspect_file(tmp_path / "wide.csv").figures["total_rain_mm"] == 45
