"""Great-circle distances, and a local map projection in kilometres east and north."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rainquake.model.arrays import Floats
from rainquake.model.constants import EARTH_RADIUS_M, M_PER_KM

_ECCENTRICITY_SQUARED = 6.69438e-3


def distance_km(latitudes: Floats, longitudes: Floats, centre: tuple[float, float]) -> Floats:
    """Great-circle distances from a latitude and longitude."""
    d_latitude = np.radians(latitudes - centre[0])
    d_longitude = np.radians(longitudes - centre[1])
    cosines = np.cos(np.radians(latitudes)) * np.cos(np.radians(centre[0]))
    haversine = np.sin(d_latitude / 2) ** 2 + cosines * np.sin(d_longitude / 2) ** 2
    return 2 * EARTH_RADIUS_M / M_PER_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


@dataclass(frozen=True)
class LocalFrame:
    """A local coordinate frame: kilometres east and north of an origin.

    The projection is azimuthal equidistant, on the radii of curvature that WGS84 has at the origin.

    Parameters
    ----------
    latitude, longitude : float
        Of the origin, in degrees north and east.

    Examples
    --------
    >>> import rainquake as rq
    >>> frame = rq.model.LocalFrame(45.0, 10.0)
    >>> frame.to_km(45.1, 10.0).round(2).tolist()
    [0.0, 11.11]
    >>> [round(float(degrees), 3) for degrees in frame.to_degrees([0.0, 11.11])]
    [45.1, 10.0]
    """

    latitude: float
    longitude: float

    @property
    def _radii_km(self) -> tuple[float, float]:
        """Of curvature: eastwards and northwards."""
        w_squared = 1 - _ECCENTRICITY_SQUARED * math.sin(math.radians(self.latitude)) ** 2
        prime_vertical = EARTH_RADIUS_M / M_PER_KM / math.sqrt(w_squared)
        return prime_vertical, prime_vertical * (1 - _ECCENTRICITY_SQUARED) / w_squared

    def to_km(self, latitudes: ArrayLike, longitudes: ArrayLike) -> Floats:
        """Project geographic coordinates into the frame.

        Parameters
        ----------
        latitudes, longitudes : array_like
            In degrees north and east, of one shape.

        Returns
        -------
        numpy.ndarray
            Kilometres east and north, along a new last axis.
        """
        centre, latitude = math.radians(self.latitude), np.radians(latitudes)
        d_longitude = np.radians(np.subtract(longitudes, self.longitude))
        outward = np.cos(latitude) * np.cos(d_longitude)
        east = np.cos(latitude) * np.sin(d_longitude)
        north = math.cos(centre) * np.sin(latitude) - math.sin(centre) * outward
        up = math.sin(centre) * np.sin(latitude) + math.cos(centre) * outward
        angle = np.arctan2(np.hypot(east, north), up)
        return np.stack([east, north], -1) * self._radii_km / np.sinc(angle / np.pi)[..., None]

    def to_degrees(self, places_km: ArrayLike) -> tuple[Floats, Floats]:
        """Convert positions in the frame to geographic coordinates.

        Parameters
        ----------
        places_km : array_like
            Kilometres east and north, first along the last axis. A depth after them is ignored.

        Returns
        -------
        latitudes : numpy.ndarray
            In degrees north.
        longitudes : numpy.ndarray
            In degrees east, from -180 to 180.
        """
        east, north = np.moveaxis(np.asarray(places_km)[..., :2] / self._radii_km, -1, 0)
        centre = math.radians(self.latitude)
        angle = np.hypot(east, north)
        east, north = east * np.sinc(angle / np.pi), north * np.sinc(angle / np.pi)
        sine = np.cos(angle) * math.sin(centre) + north * math.cos(centre)
        d_longitude = np.arctan2(east, np.cos(angle) * math.cos(centre) - north * math.sin(centre))
        longitudes = (self.longitude + np.degrees(d_longitude) + 180) % 360 - 180
        return np.degrees(np.arcsin(sine)), longitudes
