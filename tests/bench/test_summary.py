from pathlib import Path

import pytest

from gpu_ialns.bench import convergence
from gpu_ialns.bench.sets.instances import Reference
from gpu_ialns.bench.sets.published import published_instances
from gpu_ialns.bench.suite import Suite
from gpu_ialns.bench.summary import paper_table, totals_table
from gpu_ialns.report.tables import Table, to_csv, to_markdown
from tests.bench.support import made_up_run, made_up_score

HUNDRED = Reference(100.0, 0.005)
WANG_CHEN = [known for known in published_instances() if known.set == "wang-chen"]


def totals(scores, objective="cost"):
    table = totals_table(scores, Suite([], [], [], objective), Path("out"))
    return dict(table.rows), table.notes


def at_the_shortest_known():
    return [made_up_score(k.instance, None, [made_up_run(k.figures["cost"])]) for k in WANG_CHEN]


def test_an_infeasible_run_is_named_and_enters_no_figure():
    runs = [made_up_run(101), made_up_run(103), made_up_run(1, seed=7, feasible=False)]
    score = made_up_score("a", HUNDRED, runs)
    assert (score.best.value, score.mean) == (101, 102)
    assert (score.deviation, score.best_gap, score.mean_gap) == pytest.approx((2**0.5, 1, 2))
    rows, notes = totals([score, made_up_score("b", HUNDRED, runs[2:])])
    assert rows["Feasible runs"] == "2 of 4"
    assert rows["Mean gap"] == "2.000% (on 1 of 2)"
    assert "ours on a, seed 7" in notes[0]


def test_only_a_plan_clearly_under_its_reference_is_pointed_out():
    values = {"under": 99.9, "level": 99.999, "over": 100.1}
    rows, notes = totals([made_up_score(n, HUNDRED, [made_up_run(v)]) for n, v in values.items()])
    assert rows["At the reference or better"] == "2 of 3"
    assert notes == ["Better than the reference: ours on under, out/plans/under-ours-seed0.sol"]


def test_under_fewest_vehicles_distance_counts_only_at_the_records_count():
    record = Reference(100.0, 0.005, vehicles=10)
    runs = {"a": [made_up_run(90, 11), made_up_run(102, 10)], "b": [made_up_run(80, 12)]}
    scores = [made_up_score(name, record, runs[name], objective="vehicles") for name in runs]
    rows, notes = totals(scores, "vehicles")
    assert (rows["Vehicles, best runs"], rows["Vehicles, records"]) == (22, 20)
    assert rows["Vehicles, mean"] == 22.5
    assert rows["Mean distance gap at the record's vehicles"] == "2.000% (on 1 of 2)"
    assert not notes


def test_the_paper_is_a_target_on_42_instances():
    rows, _ = totals(at_the_shortest_known())
    assert rows["At or under the paper's best, where a plan that short is known"] == "42 of 42"


def test_figures_below_the_bound_are_marked():
    table = paper_table(at_the_shortest_known())
    impossible = {row[0] for row in table.rows if row[-1].startswith("‡")}
    assert impossible == {"cdp102", "cdp105", "cdp107", "cdp108", "rcdp104", "rcdp108"}
    assert table.rows[0][-5:] == ["992.88", "998.29", "976.04", "967.42", "†828.94"]


def test_names_stay_text():
    table = Table("T", ["Instance", "Mean gap %"], [["=a|<b>", -0.5]])
    assert to_csv(table) == "instance,mean_gap_percent\n'=a|<b>,-0.5\n"
    assert r"| =a\|\<b\> | -0.500 |" in to_markdown(table)


def test_a_curve_runs_from_the_last_first_plan_to_its_own_time_limit():
    scores = [
        made_up_score("a", HUNDRED, [made_up_run(100, earlier=[(0.1, 110), (0.4, 104)])]),
        made_up_score("b", HUNDRED, [made_up_run(102, earlier=[(0.5, 108)])]),
        made_up_score("a", HUNDRED, [made_up_run(103, earlier=[(1, 105)], seconds=20)], "peer"),
    ]
    ours, peer = convergence.curves(scores, "cost").values()
    assert ours.seconds[[0, -1]] == pytest.approx([0.5, 2])
    assert ours.heights[[0, -1]] == pytest.approx([(4 + 8) / 2, (0 + 2) / 2])
    assert (peer.seconds[-1], peer.heights[-1]) == pytest.approx((20, 3))


def test_with_no_reference_a_curve_measures_against_the_best_found():
    scores = [made_up_score("a", None, [made_up_run(v)], who) for who, v in [("x", 50), ("y", 55)]]
    ends = [curve.heights[-1] for curve in convergence.curves(scores, "cost").values()]
    assert ends == pytest.approx([0, 10])
