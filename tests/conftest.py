import hypothesis
import pytest
from generators import kernels

import editgraph as eg

pytest.register_assert_rewrite("invariants")

# Every run draws the same examples, and none depends on the clock.
hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(params=eg.backends())
def each_backend(request):
    """Run the test once on each back end of this machine."""
    with kernels(request.param):
        yield request.param
