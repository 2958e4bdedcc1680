"""Sheets that have addresses instead of coordinates."""

from dataclasses import replace

import pytest
from openpyxl import Workbook, load_workbook

from gpu_ialns import InputError, read
from gpu_ialns.formats.mild_warnings import is_mild
from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.addresses.customer_list import locator_of
from gpu_ialns.formats.problems.orders.amendments import Added, with_added
from gpu_ialns.formats.problems.orders.located_sheet import located_sheet
from gpu_ialns.formats.problems.orders.tabs import find_tables
from gpu_ialns.formats.sheets.addresses import address_part
from gpu_ialns.formats.sheets.cells import render_workbook
from gpu_ialns.places.locator import LookUpNeededError
from gpu_ialns.places.match import Match, Quality
from tests.places.mock import place, point

DOUBTFUL = """id,address,delivery
depot,1 High Street,
A,2 Mill Lane,5
B,Mill Lane,5
C,Worcester,5
D,9 Nowhere Road,5
E,,5
"""


@pytest.fixture
def located(save, nominatim):
    return lambda text, **options: read(save(text), geocoder=nominatim.url, **options)


def points(problem):
    pairs = zip(problem.coordinates.tolist(), problem.unlocated, strict=True)
    return [None if why else tuple(at) for at, why in pairs]


def saved(path, url, suffix):
    content, _ = located_sheet(path, Options(locator=locator_of(url, None, None)), suffix)
    (target := path.with_name(f"saved{suffix}")).write_bytes(content)
    return target


@pytest.mark.parametrize(
    ("header", "cells", "query"),
    [
        ("Delivery address", '"7 High Street, Worcester"', "7 High Street, Worcester"),
        (
            "Town,House no,Street,Floor,Zip",
            "Worcester,7,High Street,2,WR1",
            "7 High Street, WR1, Worcester",
        ),
        ("Straße,Nr,Ort,Land", "High Street,7,Worcester,UK", "High Street 7, Worcester, UK"),
        (
            "Address line 1,Address2,Billing address",
            "7 High Street,Worcester,X",
            "7 High Street, Worcester",
        ),
        ("Address,Shipping address", "8 Mill Lane,7 High Street", "7 High Street"),
        (
            "Name,Phone,Email address,Notes,Address",
            "Jo,0123,jo@x.uk,Dog,7 High Street",
            "7 High Street",
        ),
    ],
)
def test_only_the_address_is_sent(located, nominatim, header, cells, query):
    problem = located(f"Today\nid,{header}\nA,{cells}\n", depot_at=(52.2, -2.2))
    assert nominatim.queries == [query]
    assert points(problem) == [(-2.2, 52.2), point(7)]


@pytest.mark.parametrize(
    "heading",
    [
        "Address name",
        "Address notes",
        "Address ID",
        "IP address",
        "Mailadresse",
        "Rechnungsadresse",
    ],
)
def test_headings_that_only_mention_an_address(heading):
    assert not address_part(heading)


def test_columns_can_be_chosen_and_held_back(located, nominatim):
    text = "id,Where,Address,Town\ndepot,1 High Street,x,Secret\n"
    problem = located(text, columns={"address": "Where"}, ignore="Town")
    assert nominatim.queries == ["1 High Street"]
    assert problem.details["Where"] == ("1 High Street",) and not problem.warnings


@pytest.mark.parametrize(
    ("header", "own", "empty"),
    [
        ("lat,lon", "52.21,-2.21", ","),
        ("lon lat", "-2.21 52.21", ""),
        ("lat,lon", "52.21,-2.21", "0,0"),
    ],
)
def test_coordinates_come_before_an_address(located, nominatim, header, own, empty):
    rows = f"depot,1 Mill Lane,{own}\nA,7 High Street,{empty}\nB,Nowhere,{empty}\n"
    assert points(located(f"id,address,{header}\n{rows}")) == [(-2.21, 52.21), point(7), None]
    assert nominatim.queries == ["7 High Street", "Nowhere"]


@pytest.mark.parametrize("text", [DOUBTFUL, "id,address,lat,lon\ndepot,,52,1\nA,1 Mill Lane,,\n"])
def test_without_a_source_the_error_names_the_flags(save, text):
    with pytest.raises(InputError, match=r"--geocoder URL.*--places FILE"):
        read(save(text))


def test_doubts_are_warned_of_and_what_is_lost_is_left_out(located):
    problem = located(DOUBTFUL + "Total,,25\n")
    assert points(problem) == [point(1), point(2, "Mill Lane"), point(50, "Mill Lane"), *[None] * 3]
    assert "only the town" in problem.unlocated[3] and "Worcester" in problem.unlocated[3]
    street, *lost = problem.warnings
    assert is_mild(street) and "'B', on line 4" in street and "Mill Lane, Worcester" in street
    assert len(lost) == 3 and not any(map(is_mild, lost))


def test_a_far_match_has_one_warning_that_shows_it(located, nominatim):
    nominatim.tamper = lambda q: [place("5", "Far Way", at=(-2.2, 55))] if "Far" in q else None
    rows = "".join(f"{n},{n} High Street\n" for n in range(4))
    (warning,) = located(f"id,address\n{rows}X,5 Far Way\n", depot="0").warnings
    assert "'X'" in warning and "far from the others: 5, Far Way" in warning


def test_hundreds_of_doubts_are_summed_up(located):
    rows = "".join(f"A{n},High Street\n" for n in range(300))
    warnings = located(f"id,address\ndepot,1 High Street\n{rows}").warnings
    assert len(warnings) == 11 and "290 more places" in warnings[-1]


def test_the_depot_may_be_an_address_but_must_be_found(located):
    orders = "id,address,delivery\nA,7 High Street,1\n"
    assert points(located(orders, depot_at="3 Mill Lane")) == [point(3, "Mill Lane"), point(7)]
    assert "only its street" in located(orders, depot_at="Mill Lane").warnings[0]
    with pytest.raises(InputError, match="--depot-at 'Worcester': only the town"):
        located(orders, depot_at="Worcester")
    with pytest.raises(InputError, match="line 3: 'depot' is a depot, and its address was not"):
        located(orders + "depot,Nowhere,\n")
    assert points(located(orders + "depot,Nowhere,\n", depot_at=(52, -2)))[1] == (-2, 52)


TWO_PLACES = """id,pickup street,delivery street,city,weight
A,2 High Street,3 Mill Lane,Worcester,5
B,1 High Street,4 Mill Lane,Worcester,5
C,Nowhere,Nowhere else,Worcester,5
D,,5 Mill Lane,Worcester,5
"""


def test_a_row_with_two_addresses_is_a_shipment(located):
    problem = located(TWO_PLACES, depot_at="1 High Street")
    assert problem.ids == ("depot", "A pickup", "A", "B", "C pickup", "C", "D")
    assert problem.shipments.tolist() == [[1, 2], [4, 5]]
    mill = [point(number, "Mill Lane") for number in (3, 4, 5)]
    assert points(problem) == [point(1), point(2), *mill[:2], None, None, mill[2]]


@pytest.mark.parametrize(
    "text",
    [
        'id,pickup address,delivery address\nA,"Mill Lane, north","Mill Lane, south"\n',
        "shipment,type,address\nS1,pickup,Mill Lane north\nS1,delivery,Mill Lane south\n",
    ],
)
def test_two_addresses_that_share_a_doubtful_point_stay_two_stops(located, text):
    assert located(text, depot_at=(52.2, -2.2)).shipments.tolist() == [[1, 2]]


def test_a_sheet_with_no_addresses_says_so(located):
    with pytest.raises(InputError, match="line 1: no column holds addresses; name it with"):
        located("id,name,Where\nA,Jo,1 High Street\n")


def test_the_tab_of_addresses_is_preferred_only_if_they_are_looked_up(tmp_path, nominatim):
    customers = [["id", "lat", "lon"], ["depot", 52, -2]]
    orders = [
        ["id", "street", "town", "zip", "weight"],
        ["depot", "1 High Street", "", "n/a", None],
    ]
    (path := tmp_path / "day.xlsx").write_bytes(render_workbook({"A": customers, "B": orders}))
    assert points(read(path)) == [(-2, 52)]
    assert points(read(path, geocoder=nominatim.url)) == [point(1)]
    assert nominatim.queries == ["1 High Street"]


def test_another_day_has_no_warnings(located):
    rows = "depot,1 High Street,\nA,Nowhere,Monday\nB,2 High Street,Tuesday\n"
    problem = located(f"id,address,day\n{rows}", day="Tuesday")
    assert problem.ids == ("depot", "B") and not problem.warnings


def test_a_page_can_keep_the_matches_and_move_a_pin(save, nominatim):
    path, locator = save(DOUBTFUL), locator_of(nominatim.url, None, None)
    with pytest.raises(LookUpNeededError) as needed:
        read(path, geocoder=locator.offline({}))
    assert len(needed.value.addresses) == 5 and not nominatim.queries
    found = locator.geocoder.look_up(needed.value.addresses)
    matches = {address.key: match for address, match in found.items()}
    read(path, geocoder=(offline := locator.offline(matches)))
    assert offline.pins["B"].match.quality is Quality.STREET

    matches |= {offline.pins[id].address.key: Match(Quality.CONFIRMED, 52.2, -2.2) for id in "BCD"}
    for each in (path, saved(path, nominatim.url, ".csv")):
        problem = read(each, geocoder=locator.offline(matches))
        assert points(problem)[2:5] == [(-2.2, 52.2)] * 3 and len(problem.warnings) == 1


LIST = """Customer no;Name;Address;Lat;Lon
7;Bakery;High Street 12, Worcester;52,1;-2,1
8;Butcher;;52,11;-2,1
9;Grocer;1 Old Road;52,12;-2,1
10;Chain;1 North Road;52,13;-2,1
11;Chain;1 South Road;52,14;-2,1
12;New;2 New Road;;
Total;;;260,6;-10,5
"""


@pytest.mark.parametrize(
    ("header", "rows", "lats", "doubt"),
    [
        ("id,address", 'A,"12 HIGH STREET; Worcester"', [52.1], ""),
        ("id,customer id", "A,8.0", [52.11], ""),
        ("id,name,address", "A,bakery,12 High St", [52.1], ""),
        ("id,name,address", "A,Chain,1 South Rd", [52.14], ""),
        ("id,name,address", "A,Butcher,5 Any Road", [52.11], ""),
        ("id,name", "A,Chain", [52.13], "several places"),
        ("id,customer id,address", "A,9,2 Old Road", [52.12], "different address was found: 1 Old"),
        ("id,address", "7,5 Any Road", [None], "not in the customer list"),
        ("id,customer id,name", "A,99,Bakery", [None], "not in the customer list"),
        ("id,name", "A,New", [None], "not in the customer list"),
        ("id,name,address", "A,Butcher,5 Any Road\nB,Butcher,6 Any Road", [52.11] * 2, "different"),
    ],
)
def test_a_customer_list(save, header, rows, lats, doubt):
    places = save(LIST, "customers.csv")
    problem = read(save(f"{header}\n{rows}\n"), places=places, depot_at=(52.1, -2.11))
    assert [at and at[1] for at in points(problem)[1:]] == lats
    assert doubt in problem.warnings[0] if doubt else not problem.warnings


def test_the_geocoder_is_asked_only_what_the_list_lacks(located, save, nominatim):
    text = "id,name,address\ndepot,Bakery,12 High Street\nA,Grocer,3 Mill Lane\n"
    problem = located(text, places=save(LIST, "customers.csv"))
    assert points(problem) == [(-2.1, 52.1), point(3, "Mill Lane")]
    assert nominatim.queries == ["3 Mill Lane"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,address\nA,1 High Street\n", "line 1: a customer list needs lat and lon"),
        ("name,lat,lon\nA,,\nB,north,2\n", "line 3, column 'lat': 'north' is not a number"),
        ("name,lat,lon\nA,,\nB,Ltd,52,2\n", "line 3: has 4 cells"),
    ],
)
def test_a_faulty_customer_list(save, text, words):
    with pytest.raises(InputError, match=words):
        read(save(DOUBTFUL), places=save(text, "customers.csv"))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "text",
    [
        DOUBTFUL,
        TWO_PLACES + "depot,,1 High Street,Worcester,\n",
        "id;address;weight;vehicles\ndepot;1 High Street;;2\n007;Mill Lane;1,5;\n",
        "id,address,gps,note\ndepot,,52.2 -2.21,\n=1+1,Mill Lane,,-2+3\nB,Nowhere,,\n",
    ],
)
def test_a_saved_sheet_reads_the_same_with_no_geocoder(save, nominatim, text, suffix):
    path = save(text)
    first, again = read(path, geocoder=nominatim.url), read(saved(path, nominatim.url, suffix))
    for name in ("ids", "unlocated", "warnings", "details", "fleet"):
        assert getattr(again, name) == getattr(first, name)
    assert points(again) == points(first) and (again.delivery == first.delivery).all()


def test_a_saved_sheet_can_be_mended_and_be_a_customer_list(save, nominatim):
    path = saved(save(DOUBTFUL), nominatim.url, ".csv")
    assert "only its street" in read(save(DOUBTFUL), places=path).warnings[0]
    text = path.read_text().replace("street only", "").replace("5,,,town", "5,52.2,-2.2,town")
    problem = read(save(text.replace("9 Nowhere Road", "9 Mill Lane")), geocoder=nominatim.url)
    assert points(problem)[3:] == [(-2.2, 52.2), point(9, "Mill Lane"), None]
    assert len(problem.warnings) == 1
    with pytest.raises(InputError, match="line 2, column 'address match': 'fine' is none of"):
        read(save(text.replace("house", "fine")))


def test_a_saved_sheet_has_the_added_orders_and_not_the_cancelled(save, nominatim):
    options = Options(locator=locator_of(nominatim.url, None, None), depot_at="1 High Street")
    tables = find_tables(save(TWO_PLACES), options)
    orders = with_added(
        tables.orders, [Added(99, "N", {"id": "N", "delivery street": "Mill Lane"})]
    )
    orders = replace(orders, cancelled=("A pickup", "D"))
    content, _ = located_sheet(tables._replace(orders=orders), options, ".csv")
    assert [line.split(",")[0] for line in content.decode().splitlines()] == ["id", "B", "C", "N"]


def test_a_saved_workbook_keeps_its_vehicles_its_windows_and_its_text(tmp_path, nominatim):
    book = Workbook()
    for row in (
        ["id", "address", "ready", "due"],
        ["depot", "1 High Street"],
        ["@A", "2 Mill Lane", "9:00"],
    ):
        book.active.append(row)
    book.active.merge_cells("C3:D3")
    vans = book.create_sheet("Vans")
    vans.append(["vehicle", "capacity"])
    vans.append(["Van", 7.5])
    book.save(path := tmp_path / "day.xlsx")
    problem = read(target := saved(path, nominatim.url, ".xlsx"), speed=30)
    assert (problem.fleet[0].capacity, problem.ready[1], problem.due[1]) == (7.5, 540, 540)
    assert load_workbook(target).active["A3"].quotePrefix
    with pytest.raises(InputError, match=r"'Vans': a \.csv file has no room"):
        saved(path, nominatim.url, ".csv")
