import pytest
from threadpoolctl import threadpool_limits

import wagerigidity as wr

SURVEY_ERROR = wr.ErrorModel(0.4, 0.6, 0.8, 0.06)


@pytest.fixture(scope="session", autouse=True)
def _one_thread():
    """The matrices are too small to gain from threads, and the dashboard's workers use one too."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def psid():
    return wr.fit(wr.load_example("psid"))


@pytest.fixture(scope="session")
def small_panel():
    """Simulated wages in whole cents, large enough to need a thousands mark."""
    panel = wr.simulate(error=SURVEY_ERROR, workers=600, years=4, seed=3)
    return panel.assign(worker=panel.worker.str.removeprefix("sim-"), wage=(150 * panel.wage).round(2))


@pytest.fixture
def write(tmp_path):
    def write(content, name="data.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write
