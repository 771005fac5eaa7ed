"""Part of the simulated swarm as the files that a network keeps, written by obspy and pandas."""

import numpy as np
import obspy
import pandas as pd
from obspy.core import event as quakeml
from obspy.core import inventory


def some_events(swarm, *prefixes):
    return [event for event in swarm.survey.events if event.name.startswith(prefixes)]


def utc(time):
    return obspy.UTCDateTime(str(time))


def stream_of(event):
    return obspy.Stream(
        [
            obspy.Trace(
                r.samples.copy(),
                {
                    "station": r.station,
                    "channel": r.channel,
                    "starttime": utc(r.start),
                    "sampling_rate": r.rate_hz,
                },
            )
            for r in event.recordings
        ]
    )


def station_rows(survey):
    places = np.array(list(survey.stations.values()))
    latitudes, longitudes = survey.frame.to_degrees(places)
    return pd.DataFrame(
        {
            "station": list(survey.stations),
            "lat": latitudes,
            "lon": longitudes,
            "elevation_m": -1e3 * places[:, 2],
        }
    )


def station_xml(survey, path, upside_down=()):
    stations = [
        inventory.Station(
            name,
            *place,
            channels=[
                inventory.Channel("HHZ", "", *place, 0, dip=90 if name in upside_down else -90)
            ],
        )
        for name, *place in station_rows(survey).to_numpy()
    ]
    obspy.Inventory([inventory.Network("XX", stations)]).write(str(path), "STATIONXML")
    return path


def pick_rows(events):
    rows = [
        (e.name, p.station, p.phase, p.time, p.error_s, e.magnitude)
        for e in events
        for p in e.picks
    ]
    return pd.DataFrame(rows, columns=["event", "station", "phase", "time", "error_s", "magnitude"])


def obspy_catalog(events):
    return obspy.Catalog(
        [
            quakeml.Event(
                resource_id=f"smi:example.org/event/{event.name}",
                origins=[
                    quakeml.Origin(
                        time=utc(event.time) - 1, latitude=47.75, longitude=12.85, depth=1000
                    )
                ],
                magnitudes=[quakeml.Magnitude(mag=event.magnitude, magnitude_type="ML")],
                picks=[
                    quakeml.Pick(
                        time=utc(p.time),
                        time_errors={"uncertainty": p.error_s},
                        phase_hint=p.phase,
                        waveform_id=quakeml.WaveformStreamID("XX", p.station, "", "HHZ"),
                    )
                    for p in event.picks
                ],
            )
            for event in events
        ]
    )


def write_network(folder, swarm, events):
    """Returns the picks, the stations and the folder of waveforms."""
    pick_rows(events).to_csv(folder / "picks.csv", index=False)
    station_rows(swarm.survey).to_csv(folder / "stations.csv", index=False)
    (folder / "waveforms").mkdir()
    for event in events:
        stream_of(event).write(str(folder / "waveforms" / f"{event.name}.mseed"), "MSEED")
    return folder / "picks.csv", folder / "stations.csv", folder / "waveforms"
