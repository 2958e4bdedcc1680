"""Calls for real workers to make."""

import os
import time
from pathlib import Path

from gpu_ialns.places.address import Address
from gpu_ialns.places.geocoder import Geocoder


def process(*_):
    return os.getpid()


def linger(_, body, report):
    """Makes the file that the body names, and waits until it is told to stop."""
    Path(body.decode().strip()).touch()
    while not report(None):
        time.sleep(0.01)


def look_up(_, body, _report):
    return Geocoder.at(body.decode()).look_up([Address("1 Rue Grimaldi")])


def trip(_, body, _report):
    return {}[body]
