import numpy as np
import pytest

import wagerigidity as wr
from tests.conftest import SURVEY_ERROR


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "grouped" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("grouped"))


@pytest.fixture(scope="session")
def payroll():
    """Simulated, with what must not leave a secure room: a team of three, a top code, and a few faulty rows."""
    panel = wr.simulate(error=SURVEY_ERROR, workers=2400, years=3, seed=5)
    number = panel.worker.str.removeprefix("sim-").astype(int)
    panel["team"] = np.select([number < 1500, number < 2200, number < 2397], ["<b>$large$", "middle", "small"], "BOARD")
    panel.loc[number.between(10, 25), "wage"] = 7654.25
    return panel.drop(index=panel.index[number.isin([30, 31]) & (panel.year == 2003)])


@pytest.fixture(scope="session")
def grouped(payroll):
    return wr.fit(wr.read(payroll, by="team"), inflation={2002: 0.02, 2003: 0.03}, groups=True).with_verdicts()
