import os

import numpy as np
import pytest


def pytest_addoption(parser):
    parser.addoption("--trials", type=int, default=20, help="random problems of each kind to compare with a peer")


@pytest.fixture
def trials(request):
    """A generator of random numbers for each trial."""
    return [np.random.default_rng(seed) for seed in range(request.config.getoption("--trials"))]


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def fail_if_skipped(report):
    """A test skips without its peer, and fails instead under CI=true."""
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome = "failed"


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report():
    fail_if_skipped((yield).get_result())


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    fail_if_skipped((yield).get_result())
