import json

from gpu_ialns.formats.plans import geojson
from tests.report.examples import MARKUP, mixed_fleet, shops


def features(example, kind):
    collection = json.loads(geojson.render(*example))
    return [each for each in collection["features"] if each["properties"]["kind"] == kind]


def test_routes_run_between_their_own_depots():
    van, bike = features(mixed_fleet(), "route")
    assert van["geometry"] == {"type": "LineString", "coordinates": [[0, 0], [0, 5], [0, 0]]}
    assert van["properties"]["co2"] == 20  # 2 for each of 10 units
    assert bike["geometry"]["coordinates"] == [[10, 0], [10, 3]]
    assert bike["properties"]["load"] == [1, 0.5]


def test_stops_carry_times_and_the_users_columns():
    stop = features(shops(), "stop")[1]
    assert stop["geometry"] == {"type": "Point", "coordinates": [30, 40]}
    expected = {"id": "=1+1", "order": 2, "start": "10:00", "name": MARKUP, "order (given)": "A2"}
    assert expected.items() <= stop["properties"].items()


def test_unserved_customers_are_on_the_map():
    (left,) = features(shops(), "unserved")
    assert left["properties"]["id"] == "heavy"
    assert "99" in left["properties"]["reason"]
