import pytest

from gpu_ialns import InputError
from tests.formats.problems.orders.samples import day, typed

TOWN = day("name", *"abcde")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Coordinates", "52.2, -2.19"),
        ("GPS", "(52,2; -2,19)"),
        ("Lng/Lat", "-2.19,52.2"),
        ("Location", "POINT(-2.1900 52.2000)"),
        ("latlong", "52.2 N 2.19 W"),
        ("Position", "52°12'00″N, 2°11'24″W"),
    ],
)
def test_a_point_in_one_cell(read, heading, cell):
    assert read(f'id,{heading}\ndepot,"{cell}"').coordinates[0] == pytest.approx([-2.19, 52.2])


def test_a_bad_pair_is_named(read):
    assert typed("one-cell.csv").coordinates[1].tolist() == [-2.2288, 52.1898]
    with pytest.raises(InputError, match="line 3, column 'GPS': 'lost' is not a pair"):
        read("id,GPS\ndepot,52.2 -2.19\na,lost")


def test_addresses_need_coordinates():
    with pytest.raises(InputError, match=r"addresses but no coordinates.*geocoder"):
        typed("addresses-only.csv")


def test_zero_is_refused_unless_the_others_are_there_too(read):
    with pytest.raises(InputError, match="line 3, column 'lat': 'A' is at 0, 0"):
        typed("zero-coordinate.csv")
    assert read("id,lat,lon\ndepot,0,0\na,0.01,0.02").warnings == ()


@pytest.mark.parametrize(
    ("point", "cause"),
    [
        ("-2.2,52.2", "may be swapped"),
        ("52.2,2.2", "lon may have the wrong sign"),
        ("52.2,-22", "point in its lon"),
        ("52.2,0", "lon may be missing"),
        ("40.7,-74", "wrong place"),
    ],
)
def test_a_stray_point_is_named_with_its_likely_cause(read, point, cause):
    (warning,) = read(f"{TOWN}\nZ,{point},z").warnings
    assert "line 8, 'Z'" in warning
    assert cause in warning


def test_strays_among_few_points_and_stray_depots(read):
    assert "'B' is 7,8" in typed("swapped.csv").warnings[0]
    assert "swapped" in read(TOWN, depot_at=(-2.19, 52.2)).warnings[0]


def test_degrees_on_a_flat_map_are_doubted(read):
    assert "degrees" in read("id,X,Y\ndepot,-2.1935,52.2035\na,-2.2,52.1").warnings[0]


def test_a_second_town_is_no_stray(read):
    assert read(f"{TOWN}\nY,53.5,-1.1,y\nZ,53.51,-1.12,z").warnings == ()


def test_an_order_does_not_become_the_depot_in_silence(read):
    (warning,) = typed("first-order-is-depot.csv").warnings
    assert "'The Tin Heron'" in warning
    assert "--depot-at" in warning
    placed = typed("first-order-is-depot.csv", depot_at=(52.2, -2.19))
    assert (placed.ids, placed.warnings) == (("depot", "The Tin Heron", "Marlow Cafe"), ())
    assert read("name,x,y\nInn,1,1\nWarehouse,0,0").depots == (1,)


def test_the_depot_can_be_moved_and_keeps_its_hours():
    problem = typed("day.csv", depot_at=(52.21, -2.2))
    assert (len(problem.ids), problem.ready[0]) == (9, 390)
    assert problem.coordinates[0].tolist() == [-2.2, 52.21]


@pytest.mark.parametrize("point", [(52,), (52, float("nan")), (152, 1), "52,1"])
def test_a_bad_depot_is_refused(point):
    with pytest.raises(InputError, match="--depot-at"):
        typed("day.csv", depot_at=point)
