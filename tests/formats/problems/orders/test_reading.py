import io
from math import inf

import pandas as pd
import pytest

import gpu_ialns
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.limits import MAX_CUSTOMERS
from tests.formats.problems.orders.samples import ORDERS, assert_same
from tests.paths import INSTANCES

CONTINENTAL = ORDERS.replace(",", ";").replace(".", ",")


def test_a_clean_sheet(read):
    problem = read(ORDERS, capacity=800, vehicles=6, speed=30)
    assert problem.ids == ("depot", "007", "A-17")
    assert problem.coordinates[1].tolist() == [-2.2, 52.21]
    assert problem.delivery[:, 0].tolist() == [0, 1200.5, 40]
    assert problem.pickup[:, 0].tolist() == [0, 10, 0]
    assert (problem.ready.tolist(), problem.due.tolist()) == ([390, 510, 0], [960, 660, 855])
    assert (problem.clock, problem.geographic, problem.speed) == (True, True, 0.5)
    assert (problem.fleet[0].capacity, problem.fleet[0].count) == (800, 6)
    assert problem.details == {"name": ("Yard", "Café Zinnia", "Müller")}


@pytest.mark.parametrize(
    "content",
    [
        ORDERS.encode("utf-8-sig"),
        ORDERS.replace(",", "\t").encode("utf-16"),
        ORDERS.encode("cp1252"),
        ORDERS.replace("\n", "\r"),
        ORDERS.replace("\n", ",\r\n,,,\r\n"),
        ORDERS.replace(",", " ,\u00a0"),
        ORDERS.replace("1200.5", '"1,200.50"').replace("007", '="007"'),
        ORDERS + "Total,,,,1240.5,10\n",
        "Orders, Monday; week 3\n\n" + ORDERS,
        CONTINENTAL,
        "sep=;\n" + CONTINENTAL.replace("1200", "1.200"),
        ORDERS.replace(
            "lat,lon,delivery,pickup,ready,due,service",
            "LATITUDE,lng,Demand,Pick-up,Ready Time,dueDate,Service (min)",
        ),
    ],
    ids=lambda _: "",
)
def test_a_messy_sheet_reads_as_the_clean_one(read, content):
    assert_same(read(content, speed=30), read(ORDERS, speed=30))


def test_totals_that_have_a_place_are_read_with_a_warning(read):
    problem = read("id,x,y,delivery\n0,0,0,0\n1,3,4,5\n2,6,8,5\nTotal,9,12,10\n")
    assert problem.ids[-1] == "Total"
    assert problem.warnings == ("Check that line 5 is an order, as it is read, and no sum.",)


def test_a_data_frame_reads_as_its_file(read):
    frame = pd.read_csv(io.StringIO(ORDERS), index_col="id")
    assert_same(gpu_ialns.read(frame, speed=30), read(ORDERS, speed=30))


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ('id,x,y,delivery\ndepot,0,0,\na,1.5,0,"1,200"', 1200),
        ("id,x,y,delivery\ndepot,0,0,\na,1,0,1.200", 1.2),
        ("id;x;y;delivery\ndepot;0;0;\na;1,5;0;1.200", 1200),
        ("id;x;y;delivery\ndepot;0;0;\na;1;0;1,200", 1.2),
    ],
)
def test_other_cells_show_which_mark_is_decimal(read, text, amount):
    assert read(text).delivery[1, 0] == amount


def test_an_ambiguous_number_is_refused(read):
    with pytest.raises(InputError, match=r"'1,200' is ambiguous.*write 1200 or 1,2000"):
        read('id,x,y,delivery\ndepot,0,0,\na,1,0,"1,200"')


def test_all_bad_rows_are_reported_at_once(read):
    rows = "a,1,1,-5,,\nb,NaN,1,5,,\na,1,1,5,,\nc,1,1,5,9,8\nd,,1,5,,\ne,1,1,2,5,1,9\n"
    with pytest.raises(InputError) as caught:
        read("id,x,y,Demand,ready,due\ndepot,0,0,,,\n" + rows)
    faults = [line.split("orders.csv, ")[1] for line in str(caught.value).splitlines()]
    assert faults[:5] == [
        "line 3, column 'Demand': -5 is negative; goods to collect go in a pickup column",
        "line 4, column 'x': 'NaN' is not a number",
        "line 5, column 'id': 'a' is repeated from line 3",
        "line 6, column 'ready': 9 is after due 8",
        "line 7, column 'x': is empty",
    ]
    assert faults[5].startswith("line 8: has 7 cells, but the header has 6")


def test_columns_can_be_named(read, notes):
    problem = read("id,x,y,Ab,open\ndepot,0,0,3,4", columns={"ready": "ab"})
    assert problem.ready[0] == 3
    assert "'Ab' as ready" in notes[0]
    with pytest.raises(InputError, match="no column is called 'Z'"):
        read("id,x,y\ndepot,0,0", columns={"ready": "Z"})
    with pytest.raises(InputError, match="'earliest' and 'opens' could both give ready"):
        read("id,x,y,earliest,opens\ndepot,0,0,1,2")


def test_unused_constraints_are_named(read, notes):
    read("id,x,y,delivery,weight,Skills,Delivery address\ndepot,0,0\na,1,1,2,9,crane,High St")
    warned = [note.split("'")[1] for note in notes if "respect" in note]
    assert warned == ["weight", "Skills"]


@pytest.mark.parametrize(
    ("rows", "options", "depots"),
    [
        ("a,,1,1,5\nDepot,,0,0,", {}, (1,)),
        ("a,,1,1,5\nb,DEPOT,0,0,\nc,depot,2,2,", {}, (1, 2)),
        ("a,,1,1,\n7,,0,0,", {"depot": 7}, (1,)),
        ("a,,1,1,0\nb,,0,0,5", {}, (0,)),
    ],
)
def test_the_depot_is_found(read, rows, options, depots):
    assert read("id,type,x,y,delivery\n" + rows, **options).depots == depots


def test_a_customer_is_never_taken_for_the_depot(read):
    with pytest.raises(InputError, match="there is no depot"):
        read("id,x,y,delivery\na,1,1,5")


def test_an_open_depot_starts_early_enough_and_says_so(read, notes):
    # 45 minutes' drive to a window that opens at 07:30 means leaving by 06:45.
    problem = read("id,x,y,window\ndepot,0,0,\na,45,0,7:30-9:00", speed=60)
    assert (problem.ready.tolist(), problem.due.tolist()) == ([360, 450], [inf, 540])
    assert any("leave from 06:00" in note for note in notes)
    assert any("unlimited" in note for note in notes)


def test_speed_is_assumed_only_where_nobody_can_be_late(read, notes):
    with pytest.raises(InputError, match="give --speed in km/h"):
        read(ORDERS)
    read("id,lat,lon\ndepot,52,0")
    assert any("assume 40 km/h" in note for note in notes)


def test_service_with_a_unit_becomes_minutes(read):
    problem = read("id,x,y,service (s)\ndepot,0,0,\na,1,1,90\nb,1,1,0:05\nc,1,1,1 h")
    assert problem.service.tolist() == [0, 1.5, 5, 60]


def test_several_load_dimensions_and_penalties(read):
    text = "id,x,y,Weight (kg),volume,pickup_volume,penalty\ndepot,0,0\na,1,1,5,2,3,70\nb,1,1,1"
    problem = read(text, capacity=[10, 4])
    assert problem.load_names == ("weight", "volume")
    assert (problem.delivery[1].tolist(), problem.pickup[1].tolist()) == ([5, 2], [0, 3])
    assert problem.penalty[1:].tolist() == [70, inf]
    with pytest.raises(InputError, match=r"a number for each kind of amount.*weight, volume"):
        read(text, capacity=10)


@pytest.mark.parametrize(
    ("headings", "message"),
    [("weight,volume,pickup", "what it measures"), ("delivery kg,pickup lb", "different units")],
)
def test_amounts_that_cannot_be_matched_are_refused(read, headings, message):
    with pytest.raises(InputError, match=message):
        read(f"id,x,y,{headings}\ndepot,0,0")


def test_a_row_of_type_pickup_is_collected(read):
    problem = read("id,type,x,y,quantity\nd,depot,0,0,\na,delivery,1,1,5\nb,Pickup,2,2,7")
    assert (problem.delivery[:, 0].tolist(), problem.pickup[:, 0].tolist()) == (
        [0, 5, 0],
        [0, 0, 7],
    )


def test_too_many_customers_are_refused(read):
    with pytest.raises(InputError, match=f"limit is {MAX_CUSTOMERS:,} customers"):
        read("x,y\n" + "1,1\n" * (MAX_CUSTOMERS + 2000))


def test_the_example_sheets():
    problem = gpu_ialns.read(INSTANCES / "orders.csv", fleet=INSTANCES / "vehicles.csv", speed=35)
    assert (len(problem.customers), problem.delivery.sum()) == (45, 4050)
    assert [kind.count for kind in problem.fleet] == [2, 3, 1]


def test_names_serve_as_ids_unless_they_repeat(read):
    assert read("Name,x,y\nInn,1,1\nDepot,0,0").depots == (1,)
    assert read("Name,x,y\nInn,1,1\nInn,0,0").ids == ("0", "1")
