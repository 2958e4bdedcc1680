import csv

import pytest
from typer.testing import CliRunner

from gpu_ialns.bench.ablation import ablation_suite, ablation_tables
from gpu_ialns.bench.store import read_runs
from gpu_ialns_cli.app import build
from tests.bench.support import made_up_run, made_up_score, write_cvrp, write_line
from tests.cli.running import run as cli


@pytest.fixture(autouse=True)
def line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_line(tmp_path, reference="Route #1: 1\nRoute #2: 2\n")


def run(command):
    return CliRunner().invoke(build(), command.split(), catch_exceptions=False)


def rows(folder):
    return list(csv.DictReader((folder / "results.csv").read_text().splitlines()))


@pytest.mark.slow
def test_a_suite_writes_its_tables_plot_and_plans(scripted_search, tmp_path):
    result = run("bench suite line.txt --runs 3 --chains 4 --output-dir out")
    assert result.exit_code == 1  # the third seed's plan is incomplete
    [row] = rows(tmp_path / "out")
    figures = [float(row[name]) for name in ("reference", "best", "mean", "feasible", "runs")]
    assert figures == [60, 40, 50, 2, 3]
    assert [call["chains"] for call in scripted_search.calls] == [4, 4, 4]
    for text in (result.stdout, (tmp_path / "out/results.md").read_text()):
        assert "-16.667%" in text  # 50 against 60
        assert "gpu-ialns on line, seed 2" in text
        assert "Better than the reference: gpu-ialns on line, out/plans/" in text
    assert (tmp_path / "out/convergence.png").read_bytes().startswith(b"\x89PNG")
    assert run("check line.txt out/plans/line-gpu-ialns-seed0.sol").exit_code == 0


@pytest.mark.slow
def test_a_suite_with_no_feasible_run_still_reports(scripted_search):
    result = run("bench suite line.txt --seed 2 --objective vehicles")
    assert result.exit_code == 1
    assert "0 of 1" in result.stdout


@pytest.mark.slow
def test_the_same_command_resumes_after_ctrl_c(scripted_search):
    scripted_search.interrupt_at = 1
    assert run("bench suite line.txt --runs 2").exit_code == 130
    result = run("bench suite line.txt --runs 2")
    assert result.exit_code == 0
    assert "Resuming: 1 of 2" in result.stderr
    assert [call["seed"] for call in scripted_search.calls] == [0, 1]


@pytest.mark.slow
def test_the_peer_is_judged_beside_us(scripted_search, tmp_path):
    pytest.importorskip("pyvrp")
    run("bench suite line.txt --against pyvrp --peer-time-limit 0.01 --threads 1 --output-dir .")
    found = [(row["solver"], float(row["best"])) for row in rows(tmp_path)]
    assert found == [("gpu-ialns", 40), ("pyvrp", 40)]


@pytest.mark.slow
def test_side_by_side_every_run_has_one_core_and_the_suite_resumes(tmp_path):
    pytest.importorskip("hygese")
    for name, far in ("b", 30), ("c", 40):
        write_cvrp(tmp_path, name, far)
    flags = "--iterations 5 --against hgs --peer-time-limit 0.01 --one-core-each --output-dir out"
    assert run(f"bench suite b.vrp c.vrp {flags}").exit_code == 0
    found = [(row["solver"], float(row["best"])) for row in rows(tmp_path / "out")]
    assert found == [("gpu-ialns", 60), ("hgs", 60), ("gpu-ialns", 80), ("hgs", 80)]
    settings = read_runs(tmp_path / "out/runs.jsonl").settings
    assert (settings["gpu-ialns threads"], settings["hgs cores"]) == (1, 1)
    assert "Resuming: 4 of 4" in run(f"bench suite b.vrp c.vrp {flags}").stderr


@pytest.mark.parametrize("flags", ["--backend cuda", "--ray local", "--threads 99999"])
def test_what_cannot_have_one_core_a_run_is_refused(flags):
    result = cli("bench", "suite", "line.txt", "--one-core-each", *flags.split())
    assert result.code == 2
    assert flags.split()[0] in result.err


def test_what_the_peer_cannot_model_is_refused_before_any_run(scripted_search):
    pytest.importorskip("hygese")
    result = cli("bench", "suite", "line.txt", "--against", "hgs")
    assert (result.code, scripted_search.calls) == (2, [])
    assert "HGS-CVRP, on line.txt: it cannot model pickup, due" in result.err


@pytest.mark.slow
def test_parameters_are_recorded_never_mixed_and_named_in_a_comparison(scripted_search):
    assert run("bench suite line.txt --output-dir usual").exit_code == 0
    assert run("bench suite line.txt --set regret_k=4 --seed 1 --output-dir other").exit_code == 0
    assert scripted_search.calls[-1]["parameters"] == {"regret_k": 4}
    mixed = cli("bench", "suite", "line.txt", "--set", "regret_k=5", "--output-dir", "other")
    assert (mixed.code, "regret_k" in mixed.err) == (2, True)
    assert "parameters (unset, {'regret_k': 4})" in run("bench compare usual other").stdout
    [found] = cli("bench", "compare", "usual", "other", "--json").json["comparisons"]
    assert found["instances"][0]["gaps_percent"] == pytest.approx([-100 / 3, 0])  # against 60


@pytest.mark.slow
def test_the_ablation_runs_the_papers_four_sets(scripted_search):
    assert run("bench ablation line.txt --runs 1").exit_code == 0
    calls = scripted_search.calls
    assert {(c["preset"], c["chains"], c["iterations"]) for c in calls} == {("paper", 1, 53_600)}
    assert [(len(c["destroy"]), len(c["repair"])) for c in calls] == [
        (5, 5),
        (1, 1),
        (3, 3),
        (3, 3),
    ]


def test_on_cdp101_the_ablation_shows_the_papers_figures(benchmarks, tmp_path):
    suite = ablation_suite(None, [0], None, None, 1)
    scores = [made_up_score("cdp101", None, [made_up_run(970)], c.name) for c in suite.contenders]
    [table] = ablation_tables(scores, suite, tmp_path)
    assert [row[-1] for row in table.rows] == ["†829.21", "†951.47", "†895.32", "†887.95"]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["suite", "ablation"])
def test_the_real_search_is_measured(command, tmp_path):
    assert run(f"bench {command} line.txt --runs 1 --iterations 20 --output-dir .").exit_code == 0
    assert {float(row["best"]) for row in rows(tmp_path)} == {40}


@pytest.mark.slow
def test_scaling_gives_each_number_of_chains_the_same_iterations(scripted_search, tmp_path):
    result = run("bench scaling line.txt --chains 16,1 --iterations 70 --runs 2 --output-dir out")
    assert result.exit_code == 0
    calls = [(call["chains"], call["iterations"], call["seed"]) for call in scripted_search.calls]
    assert calls == [(1, 70, 0), (16, 70, 0), (1, 70, 1), (16, 70, 1)]
    found = [(row["chains"], float(row["mean_gap_percent"])) for row in rows(tmp_path / "out")]
    assert found == [("1", pytest.approx(-50 / 3)), ("16", pytest.approx(-50 / 3))]  # 50 against 60
    assert (tmp_path / "out/scaling.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_scaling_with_no_reference_measures_from_the_best_run(tmp_path):
    assert run("generate --customers 150 --output big.txt").exit_code == 0
    run("bench scaling big.txt line.txt --chains 1,8 --iterations 60 --runs 1 --output-dir .")
    gaps = {(r["instance"], r["chains"]): float(r["mean_gap_percent"]) for r in rows(tmp_path)}
    assert gaps["big", "1"] > gaps["big", "8"] == 0
    assert gaps["Mean", "8"] == pytest.approx(gaps["line", "8"] / 2)


@pytest.mark.parametrize("chains", ["1,x", "4,0"])
def test_scaling_refuses_bad_chains_before_any_run(scripted_search, chains):
    result = cli("bench", "scaling", "line.txt", "--chains", chains)
    assert (result.code, scripted_search.calls) == (2, [])
    assert "chains" in result.err
