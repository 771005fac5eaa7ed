"""Files in, model types out: the public names of `rainquake.data`."""

from .examples.hochstaufen import hochstaufen_example
from .examples.snow_load import snow_load_example
from .examples.stimulation import stimulation_example
from .examples.swarm import swarm_example
from .readers import ReadOptions
from .records.catalog import read_catalog
from .records.flow import read_flow
from .records.inspection import Inspection, inspect_file
from .records.mechanisms import read_mechanisms
from .records.series import read_series
from .records.weather import read_weather
from .regions.loading import scan
from .studies.study_file import load_study
from .surveys.loading import load_survey
from .surveys.polarities import read_polarities
from .surveys.results import write_relocation

__all__ = [
    "Inspection",
    "ReadOptions",
    "hochstaufen_example",
    "inspect_file",
    "load_study",
    "load_survey",
    "read_catalog",
    "read_flow",
    "read_mechanisms",
    "read_polarities",
    "read_series",
    "read_weather",
    "scan",
    "snow_load_example",
    "stimulation_example",
    "swarm_example",
    "write_relocation",
]
