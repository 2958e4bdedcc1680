import pytest

from gpu_ialns import InputError
from gpu_ialns.places.address import Address
from gpu_ialns.places.candidates import Candidate, best_match
from gpu_ialns.places.far import far_points
from gpu_ialns.places.match import Match, Quality
from tests.places.mock import place

HOUSE, STREET, TOWN = place("12", "High Street"), place("", "High Street"), place()
ELSEWHERE = -2.1, 52.3
HOTEL = STREET | {"place_rank": 30, "name": "Crown Hotel"}
IN_MONACO = {"town": "Monaco", "postcode": "98020"}


@pytest.mark.parametrize(
    ("text", "found", "quality"),
    [
        ("12 High Street, Worcester", [HOUSE], "house"),
        ("Flat 3, 12 HIGH ST, WR1 2AB", [STREET, HOUSE], "house"),
        ("High Street 12, Worcester, UK", [HOUSE, HOUSE], "house"),
        ("12 High Street", [place("10-12", "High Street")], "house"),
        ("Crown Hotel, High Street, Worcester", [HOTEL], "house"),
        (
            "4 bis Bd Albert 1er, 98000",
            [place("4bis", "Boulevard Albert 1er", **IN_MONACO)],
            "house",
        ),
        ("Hauptstr. 5", [place("5", "Hauptstraße")], "house"),
        ("14 High Street, Worcester", [STREET], "street only"),
        ("High Street, Worcester", [HOUSE], "street only"),
        ("14 High Street", [HOUSE, HOTEL], "street only"),
        ("12 High Street", [HOUSE, place("12", "High Street", at=ELSEWHERE)], "ambiguous"),
        ("14 High Street", [STREET, place("", "High Street", at=ELSEWHERE)], "ambiguous"),
        ("14 High Street", [HOUSE], "different"),
        ("12a High Street", [HOUSE], "different"),
        ("Flat 12, 3 High Street", [HOUSE], "different"),
        ("5 Avenue du 3 Septembre", [place("3", "Avenue du 3 Septembre")], "different"),
        ("12 High Road", [HOUSE], "different"),
        ("12 High Street, Leeds", [HOUSE], "different"),
        ("12 High Street, LS1 4AB", [HOUSE], "different"),
        ("1 Rue Basse 75001", [place("1", "Rue Basse", **IN_MONACO)], "different"),
        ("12 Nowhere Lane, Worcester", [TOWN], "town only"),
        ("Worcester", [HOTEL | {"name": "Worcester"}], "town only"),
        ("12 High Street", [], "not found"),
    ],
)
def test_how_well_a_candidate_fits(text, found, quality):
    match = best_match(Address(text), list(map(Candidate.of, found)))
    assert match.quality == quality
    assert (match.point is not None) == match.is_found
    assert Match.from_json(match.to_json()) == match


def test_the_town_chooses_among_houses_of_one_name():
    leeds = place("12", "High Street", at=ELSEWHERE, town="Leeds")
    match = best_match(Address("12 High Street, Leeds"), [Candidate.of(HOUSE), Candidate.of(leeds)])
    assert (match.quality, match.point) == (Quality.HOUSE, ELSEWHERE)


def test_asides_are_no_part_of_an_address():
    text = "c/o Jo Bloggs, Flat 3b\n12 Flat Lane (key under mat); 2nd floor, D-10115 Berlin"
    parts = Address(f"{text}, tel. 01905 555 119, jo@example.com").parts
    assert parts == ["12 Flat Lane", "10115 Berlin"]


def test_a_lonely_point_is_far_but_a_second_town_is_not():
    town = [(7.4 + n / 1000, 43.7) for n in range(20)]
    second = [(9 + n / 1000, 45.0) for n in range(4)]
    assert far_points([*town, *second, (2.3, 48.8), (2.3, 48.8), (2.3, 48.8)]) == {(2.3, 48.8)}


@pytest.mark.parametrize(
    "record",
    [[], {"quality": []}, {"quality": "house"}, {"quality": "confirmed", "lat": 91, "lon": 0}],
)
def test_a_faulty_match_is_refused(record):
    with pytest.raises(InputError, match="a match has a quality"):
        Match.from_json(record)
