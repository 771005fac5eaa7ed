"""The optional packages that reading waveforms and locating earthquakes need."""

from importlib.util import find_spec

from rainquake.model.errors import InputError

INSTALL_COMMAND = "pip install obspy eikonalfm"


def has_extra() -> bool:
    return all(find_spec(name) for name in ("obspy", "eikonalfm"))


def require_extra() -> None:
    if not has_extra():
        raise InputError(
            f'This needs two more packages. Run "{INSTALL_COMMAND}" where Rainquake is installed, '
            'or "make waveforms" in a checkout.'
        )
