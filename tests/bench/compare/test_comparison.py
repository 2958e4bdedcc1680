import json
from pathlib import Path

import pytest

from gpu_ialns import InputError
from gpu_ialns.bench.compare.comparison import compare_sides
from gpu_ialns.bench.compare.reporting import to_dict, to_table
from gpu_ialns.bench.compare.sides import read_sides
from gpu_ialns.bench.sets.instances import Reference
from gpu_ialns.bench.sets.published import published_instances
from gpu_ialns.bench.store import Key, Store
from gpu_ialns.report.tables import to_text
from tests.bench.support import made_up_run
from tests.paths import SAMPLES

HUNDRED = Reference(100, 0)  # With it, a value of 103 is a gap of 3%.


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(folder, reference=HUNDRED, settings=None, **solvers):
    """Store each solver's runs by instance and seed: a value, (value, vehicles) or None."""
    Path(folder).mkdir(exist_ok=True)
    store = Store(Path(folder, "runs.jsonl"), {"objective": "cost", **(settings or {})})
    for solver, instances in solvers.items():
        for number, runs in enumerate(instances):
            for seed, found in enumerate(runs if isinstance(runs, list) else [runs]):
                figures = found if isinstance(found, tuple) else (found or 1,)
                run = made_up_run(*figures, seed=seed, feasible=found is not None)
                store.add(Key(f"i{number}", f"hash{number}", solver, seed), run, reference)
    return Path(folder)


def compared(*paths, solvers=()):
    document = to_dict(compare_sides(read_sides(paths, solvers)))
    found = json.loads(json.dumps(document, allow_nan=False))["comparisons"]
    return found[0] if len(found) == 1 else found


def tally(found):
    return found["wins"], found["ties"], found["losses"]


def noted(found, words):
    return [note.split(": ")[-1] for note in found["notes"] if words in note]


def test_a_comparison_by_hand():
    # The gaps are 1 1 1 1 1 1 1 and 1 2 3 4 5 6 7. The second's and the differences' deviation is
    # (28 / 6) ** 0.5, and t for 6 degrees of freedom is 2.4469, so the half-width is 1.998.
    settings = {"machine": "x86_64, 2 cores", "a time_limit": 2.0, "b time_limit": 2, "b cores": 2}
    folder = save("out", settings=settings, a=[[100, 102]] * 7, b=[[v, v] for v in range(101, 108)])
    [comparison] = compare_sides(read_sides([folder]))
    assert to_text(to_table(comparison)).splitlines() == [
        "a against b, on 7 instances",
        "                   Budget  Seconds  Feasible runs  Mean gap %      95% interval",
        "a           2 s × 2 cores     2.00       14 of 14       1.000    1.000 to 1.000",
        "b           2 s × 2 cores     2.00       14 of 14       4.000    2.002 to 5.998",
        "Difference                                             -3.000  -4.998 to -1.002",
        "For a: wins 6, ties 1, losses 0",
        "Wilcoxon signed-rank test, two-sided, without ties: p = 0.0312",
        "a tends to do better on instances like these, by more than chance would explain at the "
        "5% level.",
    ]
    turned = compared(folder, solvers=["b", "a"])
    assert (tally(turned), turned["better"]) == ((0, 1, 6), "a")
    assert turned["difference_percent"]["mean"] == pytest.approx(3)


def test_seeds_are_not_pairs():
    found = compared(save("out", a=[[101] * 30] * 3, b=[list(range(102, 132))] * 3))
    assert (tally(found), found["wilcoxon"]["p_value"], found["better"]) == ((3, 0, 0), 0.25, None)
    assert "no test can be significant" in found["conclusion"]


def test_one_instance_has_no_interval():
    found = compared(save("out", a=[101], b=[103]))
    assert found["difference_percent"] == {"mean": -2, "low": None, "high": None}


def test_float_noise_breaks_no_tie():
    found = compared(save("out", a=[[100.1, 100.2, 100.3]] * 8, b=[[100.2] * 3] * 8))
    assert (tally(found), found["wilcoxon"]["p_value"]) == ((0, 8, 0), 1)
    assert "Every instance is a tie" in found["conclusion"]


def test_no_significance_is_not_called_equality():
    found = compared(save("out", a=[110] * 6, b=[111, 108, 113, 106, 115, 104]))
    assert found["better"] is None
    assert "does not show that the two are equal" in found["conclusion"]


def test_a_mean_that_points_the_other_way_is_mentioned():
    found = compared(save("out", a=[100] * 11 + [900], b=list(range(101, 113))))
    assert found["better"] == "a"
    assert "Yet its mean gap is the higher" in found["conclusion"]


def test_a_failed_run_loses_its_instance_however_good_the_others_are():
    found = compared(save("out", a=[[100, None], None, None, 101], b=[[150, 150], 150, None, 103]))
    assert [each["outcome"] for each in found["instances"]] == ["loss", "loss", "tie", "win"]
    assert (found["wilcoxon"]["rank_sum_wins"], found["wilcoxon"]["rank_sum_losses"]) == (1, 5)
    assert (found["first"]["feasible_runs"], found["first"]["runs"]) == (2, 5)
    assert found["second"]["gap_percent"]["mean"] == pytest.approx((50 + 3) / 2)
    assert noted(found, "not in the means") == ["i1, i2"]
    assert noted(found, "Runs of a with no feasible plan") == ["i0, i1, i2"]


def test_where_vehicles_rank_first_they_decide_first():
    runs = {"a": [(90, 6), (101, 5), (95, 6)], "b": [(120, 5), (102, 5), (97, 6)]}
    found = compared(save("out", Reference(100, 0, 5), {"objective": "vehicles"}, **runs))
    assert [each["outcome"] for each in found["instances"]] == ["loss", "win", "win"]
    assert found["difference_percent"]["mean"] == pytest.approx(-1.5)
    assert noted(found, "by vehicles") == ["i0"]
    assert noted(found, "other vehicles") == ["i2"]


def test_with_no_reference_gaps_are_from_the_best_run():
    found = compared(save("out", None, a=[[200, 220]], b=[[230, 230]]))
    assert found["instances"][0]["gaps_percent"] == pytest.approx([5, 15])
    assert noted(found, "No reference") == ["i0"]


def test_a_reference_of_zero_gives_no_gap():
    found = compared(save("out", Reference(0, 0), a=[5], b=[(0, 1)]))
    assert (found["difference_percent"]["mean"], tally(found)) == (None, (0, 0, 1))
    assert noted(found, "not in the means") == ["i0"]


def test_two_files_are_paired_on_what_they_share_and_their_differences_are_named():
    old = save("old", Reference(102, 0), {"a time_limit": 1}, a=[103, 103, 103])
    new = save("new", HUNDRED, {"a time_limit": 2}, a=[[101, 101], 102])
    found = compared(old, new / "runs.jsonl")
    assert (found["first"]["name"], found["second"]["name"]) == ("a in old", "a in new")
    assert found["difference_percent"]["mean"] == pytest.approx(1.5)
    assert "The budgets differ" in found["conclusion"]
    assert found["conclusion"].endswith("The runs of a in old took 2.0 times their limit.")
    assert noted(found, "only a in old") == ["i2"]
    assert noted(found, "references differ") == ["i0, i1"]
    assert noted(found, "numbers of runs") == ["i0"]
    assert noted(found, "Settings") == ["time_limit (1, 2)"]


def test_several_comparisons_are_corrected_together():
    found = compared(save("out", a=[100] * 6, b=list(range(101, 107)), c=[100] * 6))
    assert [each["wilcoxon"]["p_value"] for each in found] == [1 / 32, 1]
    assert (found[0]["wilcoxon"]["adjusted_p_value"], found[0]["better"]) == (1 / 16, None)


def test_copies_and_old_versions_of_an_instance_are_no_further_pairs():
    path = save("out", a=[150], b=[101]) / "runs.jsonl"
    header, *lines = path.read_text().splitlines(keepends=True)
    edited = "".join(lines).replace("hash0", "edited").replace("150", "100")
    text = "".join([header, *lines, edited, edited.replace("i0", "twin"), '{"cut sh'])
    path.write_text(text)
    found = compared(path)
    assert tally(found) == (1, 0, 0)
    assert (noted(found, "Edited"), noted(found, "Copies")) == (["i0"], ["twin"])
    assert noted(found, "cut short")
    assert path.read_text() == text


def test_runs_stored_without_references_get_the_published_ones():
    known = next(each for each in published_instances() if each.set == "xml100")
    text = (SAMPLES / "runs-v1.jsonl").read_text().replace("0f", known.git_blob_sha1)
    Path("one.jsonl").write_text(text.replace("40.0", "29888"))
    Path("two.jsonl").write_text(text.replace("40.0", "59776"))
    found = compared(Path("one.jsonl"), Path("two.jsonl"))
    assert (found["instances"][0]["gaps_percent"], found["notes"]) == ([0, 100], [])


@pytest.mark.parametrize(
    ("paths", "solvers", "message"),
    [
        ("plain distance", "", "--objective is cost in plain/runs.jsonl and distance in"),
        ("plain rounded", "", "--round is the default in"),
        ("plain", "", "only the runs of a"),
        ("plain plain/runs.jsonl", "", "given twice"),
        ("plain rounded", "b", "--solver b: the runs are those of a"),
        ("plain missing", "", "missing: No such file"),
        (f"plain {SAMPLES / 'runs-v1.jsonl'}", "", "no instance in common"),
    ],
)
def test_what_cannot_be_compared_is_refused(paths, solvers, message):
    save("plain", a=[101])
    save("distance", settings={"objective": "distance"}, a=[101])
    save("rounded", settings={"round": "dimacs"}, a=[101])
    with pytest.raises(InputError, match=message):
        compared(*map(Path, paths.split()), solvers=solvers.split())
