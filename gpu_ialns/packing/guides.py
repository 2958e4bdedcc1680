"""The tables and facts about a problem that steer the operators, and constrain nothing."""

import numpy as np

from gpu_ialns.packing.layout import EXPONENTIALS, NEVER, UNTIMED, Ints
from gpu_ialns.packing.scaling import Scales, round_down
from gpu_ialns.packing.tables import Tables

ORDER_COUNT = 8
SAMPLE_ROWS, SAMPLE_COLUMNS = 200, 2000
NEAR_STOPS = 4  # their mean distance stands for the travel to a customer
MINUS_LOGS = np.rint(-np.log((np.arange(EXPONENTIALS) + 0.5) / EXPONENTIALS) * 4096)
LOCAL_HEAT_FROM = 1000  # customers; a smaller plan has time for each part to cool in turn
HEAT_STOPS = 8  # their mean distance stands for the spacing of the customers around one
HEAT_RANGE = (1 / 8, 8)


def has_local_heat(customers: int, scales: Scales) -> bool:
    """Return whether temperatures follow the customers' spacing. Under windows, legs do not."""
    return customers >= LOCAL_HEAT_FROM and scales.times == UNTIMED


def fill_guides(tables: Tables, scales: Scales, short_wait: float) -> None:
    header, customers = tables.header, tables.customers
    tables["exponentials"][:] = MINUS_LOGS
    keys = [*_usual_keys(tables), *_worth_keys(tables)]
    tables["orders"][:] = np.argsort(np.argsort(keys, axis=1, kind="stable"), axis=1)

    if header["local_heat"]:
        tables["heats"][:] = np.rint(256 * _heats(tables))

    steps = (max(1, customers // count) for count in (SAMPLE_ROWS, SAMPLE_COLUMNS))
    sample = tables.distance[tuple(slice(0, customers, step) for step in steps)]
    roads = sample[sample < NEVER]
    header["farthest"] = roads.max(initial=1)
    if not _is_dispersed(tables, float(roads.mean())):
        header["q_levels"][3] = header["q_levels"][2]
    if header["times"] != UNTIMED:
        who, types = tables["customer_table"][:customers], tables["type_table"]
        day = int(types["closes"].max() - types["opens"].min())
        header["tight_windows"] = np.mean(who["due"] - who["ready"]) < day / 4
        header["short_wait"] = round_down(short_wait, scales.time, NEVER)
        header["distance_per_time"] = round_down(scales.distance / scales.time, 1024, 2**30)


def worth_ranks(tables: Tables) -> Ints:
    """Return [WORTH_ORDERS, customers]: the ranks that choose among customers if not all fit."""
    return tables["orders"][ORDER_COUNT:]


def _heats(tables: Tables) -> np.ndarray:
    """Return factors on the temperature. At one for all, a town is still molten when the country
    around it has long been frozen."""
    near = tables["neighbours"][:, 1 : HEAT_STOPS + 1]
    legs = tables.distance[np.arange(tables.customers)[:, None], near]
    spacings = 1 + np.where(legs < NEVER, legs, 0).mean(axis=1)
    return np.asarray((spacings / spacings.mean()).clip(*HEAT_RANGE))


def _is_dispersed(tables: Tables, mean_distance: float) -> bool:
    """Return whether nearest neighbours are about as far apart as among uniform points."""
    if tables.customers < 2:
        return False
    nearest = tables.distance[np.arange(tables.customers), tables["neighbours"][:, 1]]
    # In a uniform square, the nearest neighbour is about mean distance / sqrt(n) away.
    return bool(nearest.mean() > 0.8 * mean_distance / np.sqrt(tables.customers))


def _usual_keys(tables: Tables) -> list[np.ndarray]:
    """Return the keys of the orders in which `blinks` inserts. A doubled one counts twice."""
    customers = tables.customers
    who, largest = tables["customer_table"][:customers], -_bulk(tables)
    nearest = tables.distance[tables.first_start :, :customers].min(axis=0)
    keys = [largest, largest, -nearest, -nearest, nearest]
    if np.ptp(who["ready"]) or np.ptp(who["due"]):
        keys += [who["due"] - who["ready"], who["ready"], -who["due"]]
    else:
        keys += [largest, largest, -nearest]
    if tables.points.any():
        keys[1] = keys[3] = -tables.points
    return keys


def _worth_keys(tables: Tables) -> list[np.ndarray]:
    """Return keys that put first the most priority, the most for its load, and for its time."""
    customers = np.arange(tables.customers)
    near = tables["neighbours"][:, min(1, tables.customers - 1) : NEAR_STOPS + 1]
    legs = tables.distance if tables.header["times"] == UNTIMED else tables.time
    time = legs[customers[:, None], near].mean(axis=1)
    time += tables["customer_table"]["service"][customers] + 1
    worth, bulk = tables.points + 1 / (tables.customers + 1), _bulk(tables) + 1e-9
    drops = tables["stop_rules"]["drop"][: tables.customers]
    firsts = np.flatnonzero(drops >= 0)
    for column in (worth, time, bulk):  # A shipment's two stops count as one.
        column[firsts] = column[drops[firsts]] = column[firsts] + column[drops[firsts]]
    # Of equal priorities the least of both goes first.
    effort = time / time.sum() + bulk / bulk.sum()
    return [effort / 2 / (tables.customers + 1) - worth, bulk / worth, time / worth]


def _bulk(tables: Tables) -> np.ndarray:
    """Return the share of the largest vehicle that each customer fills."""
    amounts = tables["amounts"][:, : tables.customers]
    bulk = np.maximum(amounts["delivery"], amounts["pickup"])
    shares = bulk / np.maximum(tables["capacities"].max(axis=0), 1)[:, None]
    return np.asarray(shares.max(axis=0))
