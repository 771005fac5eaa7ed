"""Files in, model types out: the public names of `rainquake.data`."""

from .catalog import read_catalog
from .example import hochstaufen_example
from .flow import read_flow
from .inspection import Inspection, inspect_file
from .mechanisms import read_mechanisms
from .readers.options import ReadOptions
from .regions.loading import scan
from .stimulations import stimulation_example
from .study_file import load_study
from .surveys.example import swarm_example
from .surveys.loading import load_survey
from .surveys.polarities import read_polarities
from .surveys.results import write_relocation
from .weather import read_weather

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
    "read_weather",
    "scan",
    "stimulation_example",
    "swarm_example",
    "write_relocation",
]
