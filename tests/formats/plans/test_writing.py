import pytest

from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.plans.writing import check_output, write
from gpu_ialns.model.errors import InputError
from tests.report.examples import missing_road, shops


@pytest.mark.parametrize("name", ["plan.sol", "plan.json", "plan.CSV", "plan.xlsx"])
def test_plans_read_back(tmp_path, name):
    problem, plan = shops()
    write(tmp_path / name, problem, plan)
    assert read_plan(tmp_path / name, problem).routes == [["007", "=1+1"], ["Müller"]]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plan.pdf", "must end in one of"),
        ("plan.png", "needs coordinates"),
        ("plan.geojson", "needs coordinates"),
        ("nowhere/plan.html", "no folder"),
    ],
)
def test_what_cannot_be_written_is_refused_beforehand(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        check_output(tmp_path / name, missing_road()[0])
    assert not list(tmp_path.iterdir())
