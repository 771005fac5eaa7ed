"""Formats that are known but not read. Each is refused by its name, with what to do."""

import re

from rainquake.model import InputError

_Signatures = tuple[tuple[bytes, str, str], ...]
_BY_NUMBER = "Name its columns by number: strike, dip and rake are 22, 23 and 24."
_AS_CSV = "Save the table in it as CSV."
_AT_A_POINT = "Write the series at your site as CSV, as with xarray's .to_dataframe().to_csv()."
_AS_XLSX = "Save it as .xlsx or CSV."
_UNPACK = "Unpack it, and give the file with the data."
_ARCHIVES = rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|.{257}ustar"
_MINISEED = rb"\d{6}[DRQM][ \0].{12}[\x07\x08]"
_SAC = rb".{304}(?:[\x06\x07]\0\0\0|\0\0\0[\x06\x07]).{132,324}-12345"
_WAVEFORMS = "Waveforms are for the Locate page and command."
_AS_QUAKEML = "Convert it to QuakeML or CSV, as obspy can."
_SIGNATURES = (
    (rb"CDF[\x01\x02\x05]", "NetCDF", _AT_A_POINT),
    (rb"\x89HDF\r\n", "NetCDF-4 or HDF5", _AT_A_POINT),
    (rb"GRIB.{3}[\x01\x02]", "GRIB", _AT_A_POINT),
    (rb"II\*\0|MM\0\*", "a TIFF or GeoTIFF", _AT_A_POINT),
    (rb"\xd0\xcf\x11\xe0", "an old .xls workbook", _AS_XLSX),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file", _AS_XLSX),
    (rb"PAR1\x15", "Parquet", _AS_CSV),
    (rb"ARROW1\0", "Arrow or Feather", _AS_CSV),
    (rb"MATLAB \d\.\d MAT", "a MATLAB file", _AS_CSV),
    (rb"RD[AXB][23]\n|X\n\0\0\0", "R data", _AS_CSV),
    (rb"\x93NUMPY", "a NumPy array", _AS_CSV),
    (rb"\x80[\x02-\x05][\x95c}\]]", "a Python pickle", _AS_CSV),
    (rb"SQLite format 3\0", "an SQLite database or a GeoPackage", _AS_CSV),
    (rb"\0\0'\n", "a shapefile", _AS_CSV),
    (rb"%PDF-", "a PDF", _AS_CSV),
    (rb"\x89PNG|\xff\xd8\xff", "a picture", "Give the numbers behind it."),
    (_ARCHIVES, "an archive other than zip or gzip", _UNPACK),
    (_MINISEED, "miniSEED", _WAVEFORMS),
    (_SAC, "SAC", _WAVEFORMS),
    (rb'\s*NLLOC "', "NonLinLoc's output", _AS_QUAKEML),
    (rb"[JUI]\d{16}[ \d]{15}", "a JMA hypocentre file in fixed columns", "Give JMA's CSV."),
    (rb"\d{6} [ \d]{4} [ \d]\d\.\d\d +\d+\.\d{4}[NS] ", "a VELEST CNV file", _AS_CSV),
    (rb"\s*(?:<\?xml[^>]*>\s*)?<(?:\w+:)?seiscomp", "SeisComP XML", _AS_QUAKEML),
    (rb"\s*(?:<\?xml[^>]*>\s*)?<kml", "KML", "Download the catalogue as CSV or QuakeML."),
)
SEISMIC_TEXTS = (
    (rb"(?:.*\n)?WID[12] +\d{4}", "a GSE waveform", _WAVEFORMS),
    (rb"(?=.*-12345)(?:[ \d.eE+-]{75}\n){12}", "SAC as text", _WAVEFORMS),
    (rb"TIMESERIES \S+ \d+ samples|DELTA: ", "a waveform as text", _WAVEFORMS),
    (rb"(?:.*\n)?DATA_TYPE ", "a GSE or IMS message without events", "Ask for a BULLETIN."),
    (rb"(?:.*\n)?(?:\S+ +){6}\d{8} +\d{1,4} +[\d.]+ +GAU ", "NLLOC_OBS", "Picks are for Locate."),
    (rb"\d{4}(?: +\S+){7} *\n *\S+ +\S+E\+\d\d(?: +\S+){7} *\n", "SCARDEC", _AS_QUAKEML),
    (rb"HY\d{8} \d{6}\.", "NEIC's MCHEDR", _AS_QUAKEML),
    (rb"\s*Event ID +: ", "a Seismic Handler EVT file", _AS_QUAKEML),
    (rb"[^\n]* for program Focmec.* Statn ", "FOCMEC's listing", "Give its .out file."),
    (rb" *\w+ \d{4}( +[\d.]+){5} \w +\S+ \w( +[\d.-]+){3} \w ", "HASH's output", _BY_NUMBER),
)
"""Looked for only in a data file whose columns the user has not named by number."""


def refuse_other_formats(start: bytes, signatures: _Signatures = _SIGNATURES) -> None:
    for signature, name, advice in signatures:
        if re.match(signature, start[:1000], re.DOTALL):
            raise InputError(f"This is {name}, which is not read here. {advice}")
