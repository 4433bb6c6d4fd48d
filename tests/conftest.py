import os

from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Hypothesis also draws the constants of whichever source files are loaded, so a seeded test would depend on
# the tests before it. It has no setting for this.
providers._get_local_constants = lambda: providers._local_constants

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
