"""A pytest plugin that records each test as it goes, since a time-out leaves no summary."""

import pytest

from scripts.gpu_check.processes import record


def pytest_collectreport(report: pytest.CollectReport) -> None:
    if report.skipped:
        record(skipped_file=report.nodeid)


def pytest_collection_finish(session: pytest.Session) -> None:
    record(collected=[item.nodeid for item in session.items])


def pytest_runtest_logstart(nodeid: str) -> None:
    record(test=nodeid, outcome="did not finish", detail="")


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    if not report.passed or report.when == "call":
        record(test=report.nodeid, outcome=report.outcome, detail=report.longreprtext)
