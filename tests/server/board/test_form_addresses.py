"""Forms whose sheets have addresses."""

import pytest

from gpu_ialns import InputError
from gpu_ialns.formats.problems.orders.addresses.customer_list import locator_of
from gpu_ialns.server.board import sheets
from gpu_ialns.server.settings import Work
from tests.places.mock import point
from tests.server.board.forms import correction, described, fields_of, form_of, planned, texts

SHEET = """Name,Street,Town,Out
depot,1 High Street,Worcester,
Inn,2 High Street,Worcester,5
Pub,Mill Lane,Worcester,6
Lost,3 Nowhere,Worcester,7
"""


@pytest.fixture
def work(nominatim):
    return Work(locator=locator_of(nominatim.url, 1000, None))


def looked_up(work, orders, **form):
    found = work.locator.geocoder.look_up(
        sheets.addresses_to_look_up(work, form_of(orders, **form))
    )
    return form.get("matches", {}) | {a.key: match.to_json() for a, match in found.items()}


def test_the_rest_of_a_sheet_is_read_before_its_addresses_are(work, nominatim):
    found = described(SHEET, work)
    assert (found["has_geocoder"], found["orders"], found["errors"]) == (True, 3, [])
    assert sheets.addresses_to_look_up(work, form_of(SHEET))[1].text == "2 High Street, Worcester"
    assert fields_of(found["sheet"]) == {"Name": "id", "Street": "address", "Town": "town"}
    needed = [box["heading"] for box in found["new_order"]["boxes"] if box["is_needed"]]
    assert (needed, found["own_depot"]["cells"][-1]) == (["Street"], "Worcester")
    kept = [correction(found["sheet"], {"Out": "delivery"})]
    found = described(SHEET.replace(",6", ",six"), work, corrections=kept)
    assert (found["unmatched"], found["errors"][0]["row"]) == (4, 4)
    with pytest.raises(InputError, match="4 places must be looked up"):
        planned(SHEET, work)
    assert nominatim.queries == []


def test_stand_ins_cause_no_warning_and_are_never_shown(work):
    mixed = (
        "id,address,lat,lon\ndepot,,52.2,-2.2\nA,,52.21,-2.2\nB,,52.22,-2.2\nC,2 High Street,,\n"
    )
    found = described(mixed, work)
    assert (found["unmatched"], found["warnings"]) == (1, [])
    assert found["sheet"]["columns"][2]["cells"] == ["52.21", "52.22"]


def test_matches_give_pins_and_an_added_order_is_looked_up_too(work):
    matches = looked_up(work, SHEET)
    found = described(SHEET, work, matches=matches)
    qualities = [
        pin.match.quality for pin in sheets.pins_of(work, form_of(SHEET, matches=matches)).values()
    ]
    assert qualities == ["house", "house", "street only", "not found"]
    assert "'Lost', on row 5, cannot be planned" in texts(found["warnings"])

    form = {"added": [{"Name": "New", "Street": "9 Mill Lane"}], "cancelled": ["Lost"]}
    found = described(SHEET, work, matches=matches, **form)
    assert (found["unmatched"], found["errors"]) == (1, [])
    matches = looked_up(work, SHEET, matches=matches, **form)
    problem = planned(SHEET, work, matches=matches, **form)
    assert (problem.ids[-1], tuple(problem.coordinates[-1])) == ("New", point(9, "Mill Lane"))
    sent = form_of(SHEET, matches=matches, **form)
    assert list(sheets.pins_of(work, sent)) == list(problem.ids)
    assert sheets.is_sheet(work, sent)


def test_an_added_order_may_be_the_first_that_is_not_found(work):
    form = {"added": [{"id": "N", "address": "Atlantis"}]}
    orders = "id,address\ndepot,1 High Street\nA,2 High Street\n"
    problem = planned(orders, work, matches=looked_up(work, orders, **form), **form)
    assert list(map(bool, problem.unlocated)) == [False, False, True]
    assert problem.warnings[0].startswith("Added order 'N' cannot be planned")


def test_a_saved_sheet_keeps_its_corrections_and_needs_no_geocoder(work, save):
    kept = [correction(described(SHEET, work)["sheet"], {"Out": "delivery"})]
    form = form_of(SHEET, matches=looked_up(work, SHEET), corrections=kept, cancelled=["Lost"])
    problem = planned(save(sheets.saved_orders(work, form), "saved.xlsx"), corrections=kept)
    assert (problem.delivery[:, 0].tolist(), tuple(problem.coordinates[1])) == ([0, 5, 6], point(2))


def test_the_depot_may_be_an_address_if_the_server_can_find_one(work):
    orders, form = "id,lat,lon,kg\nA,52.2,-2.2,5\n", {"depot_at": "7 High Street"}
    assert described(orders, **form)["errors"][0]["box"] == "depot_at"
    problem = planned(orders, work, matches=looked_up(work, orders, **form), **form)
    assert tuple(problem.coordinates[0]) == point(7)


def test_a_depot_that_is_not_found_can_be_placed(work):
    orders = SHEET.replace("1 High Street", "Atlantis")
    form = {"matches": looked_up(work, orders), "depot_at": "52.19, -2.2"}
    (error,) = described(orders, work, **form)["errors"]
    assert error["part"] == "depot"
    assert error["text"].endswith("mend it, or tick “Start from another place”.")
    assert planned(orders, work, moves_depot=True, **form).coordinates[0].tolist() == [-2.2, 52.19]


def test_a_customer_list_applies_at_once_and_a_bare_server_says_what_it_lacks(save):
    listed = save("name,lat,lon\ndepot,52.1,-2.2\nInn,52.2,-2.2\n", "customers.csv")
    orders = "name,street,kg\ndepot,1 High Street,\nInn,2 High Street,5\n"
    found = described(orders, Work(locator=locator_of(None, None, listed)))
    assert (found["has_geocoder"], found["unmatched"], found["orders"]) == (False, 0, 1)
    assert "this server looks up no addresses" in texts(described(orders)["errors"])
