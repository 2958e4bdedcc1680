"""Parameters are checked once, and refused where they would do nothing."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from gpu_ialns import InputError, Parameters
from gpu_ialns.model.parameters import DEFAULTS, PARAMETER_FIELDS
from gpu_ialns.search.settings import Settings
from tests.cli.running import run
from tests.paths import INSTANCES, ROOT

NUMBERS = [name for name, field in PARAMETER_FIELDS.items() if field.type is not bool]


@pytest.mark.parametrize("name", NUMBERS)
def test_a_number_out_of_range_is_refused_by_name(name):
    least, most = PARAMETER_FIELDS[name].metadata["range"]
    for value in (least - 1, 2 * most, np.nan, np.inf, "3", None, True, np.ones(2)):
        with pytest.raises(InputError, match=f"^{name}: .* from .* to "):
            Parameters(**{name: value})


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"regret_k": 2.5}, "not a whole number from 2 to 100"),
        ({"crossover": "no"}, "not true or false"),
        ({"coolingrate": 0.9}, "did you mean cooling_rate"),
        ({"last_temperature": 600}, "first_temperature cannot be as low as 500"),
        ({"usual_share": 0.3}, "raised_share cannot be as low as 0.15"),
    ],
)
def test_other_mistakes_are_named(values, message):
    with pytest.raises(InputError, match=message):
        replace(DEFAULTS, **values)


def test_the_object_shows_its_changes_and_pickles():
    given = Parameters(regret_k=np.int64(4), covering=np.False_)
    assert repr(given) == "Parameters(regret_k=4, covering=False)"
    assert pickle.loads(pickle.dumps(given)) == given


@pytest.mark.parametrize("kind", [dict, Parameters])
@pytest.mark.parametrize(
    ("settings", "values", "message"),
    [
        ({}, {"cooling_rate": 0.9}, "only the preset paper uses it"),
        ({"preset": "paper"}, {"crossover": False}, "only the preset tuned uses it"),
        ({"backend": "serial"}, {"covering": False}, "only the preset tuned uses it"),
        ({"repair": "blinks"}, {"regret_k": 4}, "only the operator regret uses it"),
        ({"destroy": ["random"]}, {"similarity_power": 2}, "only the operator similarity"),
    ],
)
def test_one_that_would_do_nothing_is_refused(kind, settings, values, message):
    with pytest.raises(InputError, match=message):
        Settings(**settings, parameters=kind(**values))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--set regret_k", "is not NAME=VALUE"),
        ("--set regret_k=4 --set regret-k=5", "given twice"),
        ("--set regret_k=many", "'many' is not a whole number"),
        ("--set covering=maybe", "'maybe' is not true or false"),
        ("--set =1", "is unknown"),
    ],
)
def test_a_bad_flag_is_one_line(flags, message):
    outcome = run("solve", INSTANCES / "random-100.txt", "--quiet", *flags.split())
    assert (outcome.code, message in outcome.err, outcome.err.count("\n")) == (2, True, 1)


def test_the_manual_names_them_all():
    page = (ROOT / "docs/experiments.md").read_text()
    assert [name for name in PARAMETER_FIELDS if f"`{name}`" not in page] == []
