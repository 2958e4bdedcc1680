from math import inf

import pytest

import gpu_ialns
from gpu_ialns.formats.sheets.cells import render_workbook
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.fleet import VehicleType
from tests.formats.problems.orders.samples import FLEET, ORDERS
from tests.paths import SAMPLES

TWO_DEPOTS = "id,type,x,y,weight,volume\nN,depot,0,0\nS,depot,0,9\na,,1,1,5,1"


def test_every_column(read, save):
    fleet = save(
        "Vehicle type,Count,capacity volume,Capacity (kg),Fixed cost,Cost per km,Shift start,"
        "Shift end,Start depot,End depot,Max distance,Max duration (h),CO₂ empty,CO₂ full\n"
        "van,2,6,800,40,0.3,7:00,3 PM,S,N,200,8,0.2,0.3\nhired,,,500,,,,,,none",
        "fleet.csv",
    )
    van, hired = read(TWO_DEPOTS, fleet=fleet, speed=30).fleet
    assert van == VehicleType(
        name="van",
        count=2,
        capacity=(800, 6),
        fixed_cost=40,
        unit_cost=0.3,
        shift_start=420,
        shift_end=900,
        start=1,
        end=0,
        max_distance=200,
        max_duration=480,
        co2_empty=0.2,
        co2_full=0.3,
    )
    assert hired == VehicleType(name="hired", capacity=(500, inf), open_route=True)


def test_a_second_sheet_is_the_fleet(read, save):
    sheets = {
        name: [line.split(",") for line in text.splitlines()]
        for name, text in {"Cover": "Monday", "Vans": FLEET, "Stops": ORDERS}.items()
    }
    book = save(render_workbook(sheets), "day.xlsx")
    expected = read(ORDERS, fleet=save(FLEET, "fleet.csv"), speed=30).fleet
    assert gpu_ialns.read(book, speed=30).fleet == expected
    with pytest.raises(InputError, match="2 vehicle types"):
        gpu_ialns.read(book, speed=30, capacity=5)


def test_the_depots_row_may_give_the_vehicles(read):
    text = "id,x,y,capacity,vehicles\ndepot,0,0,50,3\na,1,1"
    assert read(text).fleet == (VehicleType(count=3, capacity=50),)
    assert read(text, vehicles=2).fleet == (VehicleType(count=2, capacity=50),)


def test_without_counts_each_row_is_one_vehicle(save):
    problem = SAMPLES / "solomon.txt"
    fleet = gpu_ialns.read(problem, fleet=save("name,capacity,depot\nA,5,0\nB,7,")).fleet
    assert [(kind.count, kind.capacity, kind.start) for kind in fleet] == [(1, 5, 0), (1, 7, None)]


def test_bad_vehicles_are_reported_together(read, save):
    fleet = save("count,capacity,depot\n1.5,9,\n1,0,\n1,9,East", "fleet.csv")
    with pytest.raises(InputError, match=r"line 2.*whole.*\n.*line 3.*above 0.*\n.*line 4.*'East'"):
        read("id,x,y\ndepot,0,0", fleet=fleet)


def test_a_capacity_must_say_which_amount_it_limits(read, save):
    with pytest.raises(InputError, match="'capacity weight', 'capacity volume'"):
        read(TWO_DEPOTS, fleet=save("count,capacity\n1,9", "fleet.csv"))


def test_totals_and_footnotes_are_not_vehicles(read, save):
    text, orders = "type,count,fixed cost\nvan,2,£45.50\n", "id,x,y\ndepot,0,0"
    fleet = read(orders, fleet=save(text + "Total,2,91", "fleet.csv")).fleet
    assert fleet == (VehicleType(name="van", count=2, fixed_cost=45.5),)
    with pytest.raises(InputError, match=r"line 3.*describes no vehicle"):
        read(orders, fleet=save(text + "Ask Sam about Friday", "fleet.csv"))
