"""Against a real Nominatim."""

import numpy as np
import pytest

from gpu_ialns import read
from gpu_ialns.model.travel import great_circle
from gpu_ialns.places.address import Address
from gpu_ialns.places.geocoder import Geocoder
from tests.cli.running import run
from tests.paths import ROOT

DAY = ROOT / "instances/addresses.csv"
CARMES = 7.43478, 43.74886  # 54 Boulevard d'Italie, on the map


@pytest.mark.parametrize(
    ("text", "quality"),
    [
        ("54 Boulevard d'Italie, 98000 Monaco", "house"),
        ("BOULEVARD D'ITALIE 54 MONACO", "house"),
        ("Résidence Inconnue, Apt 3, 54 Bd d'Italie, MC-98000 Monaco Cedex", "house"),
        ("Église des Carmes, Boulevard d'Italie", "house"),
        ("854 Boulevard d'Italie, Monaco", "street only"),
        ("54 Boulevard d'Italie, 75001 Monaco", "different"),
        ("Monaco", "town only"),  # Its point is at sea.
        ("Larvotto", "town only"),  # A bus stop has that name too.
        ("9 Rue Inconnue, Monaco", "not found"),
    ],
)
def test_what_is_found(monaco_nominatim, text, quality):
    (match,) = Geocoder.at(monaco_nominatim).look_up([Address(text)]).values()
    assert match.quality == quality
    if quality == "house":
        assert great_circle(np.array(match.point), np.array(CARMES)) < 0.01


@pytest.mark.slow
def test_the_example_is_planned_and_saved(monaco_nominatim, tmp_path):
    flags, saved = ("--geocoder", monaco_nominatim), tmp_path / "located.xlsx"
    outcome = run("solve", DAY, *flags, "--speed", 20, "--iterations", 20, "--strict")
    assert outcome.code == 0 and "only its street was found: Rue Grimaldi" in outcome.err
    assert "10 house, 1 street only" in run("locate", DAY, *flags, "-o", saved).out
    first, again = read(DAY, geocoder=monaco_nominatim, speed=20), read(saved, speed=20)
    assert again.warnings == first.warnings and (again.coordinates == first.coordinates).all()
