import pytest
from hypothesis import Phase, settings

# No shrinking: each try is a solve, and a failure would take minutes to report.
settings.register_profile(
    "seeded",
    phases=[Phase.generate],
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def client():
    import app

    return app.server.test_client()
