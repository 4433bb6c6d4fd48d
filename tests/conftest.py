import os

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers
from support import missing_ngspice

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Hypothesis also draws the constants of whichever source files are loaded, so a seeded test would depend on
# the tests before it. It has no setting for this.
providers._get_local_constants = lambda: providers._local_constants

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "needs_ngspice: skipped where ngspice cannot run, except in CI")


def pytest_runtest_setup(item):
    if item.get_closest_marker("needs_ngspice") and not os.environ.get("CI") and missing_ngspice():
        pytest.skip(missing_ngspice())
