import numpy as np
import pytest

import wagerigidity as wr
from tests.release import example_fit
from wagerigidity.data.wages.examples import EXAMPLES

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("examples")]

COUNTS = {
    "psid": {
        "years": (1977, 1978, 1979, 1980, 1981, 1982),
        "changes": [489, 488, 586, 575, 581, 584],
        "zero": [33, 28, 32, 22, 22, 25],
        "cuts": [48, 52, 60, 66, 102, 102],
    },
    "nls-women": {
        "years": (1969, 1970, 1971, 1972, 1973, 1978, 1983, 1988),
        "changes": [325, 486, 502, 548, 710, 960, 1181, 1313],
        "zero": [23, 23, 38, 37, 51, 42, 74, 81],
        "cuts": [28, 65, 54, 86, 102, 131, 205, 244],
    },
}


@pytest.mark.parametrize("name", COUNTS)
def test_real_examples_have_the_known_counts(name):
    moments = wr.load_example(name).data
    cells = moments.sums.cells.sum(0)
    found = {"changes": cells.sum(1), "zero": cells[:, 25], "cuts": cells[:, :25].sum(1)}
    assert {"years": moments.years} | {key: values.tolist() for key, values in found.items()} == COUNTS[name]


def test_years_without_pairs_borrow_the_error_and_say_so():
    result = example_fit("nls-women")
    (notice,) = (notice for notice in result.notices if notice.kind.code == "error_borrowed")
    scales = result.table().error_scale
    assert notice.years == (1978, 1983, 1988)
    assert scales[1988] == pytest.approx(np.exp(np.log(scales.loc[1969:1972]).mean()))


@pytest.mark.parametrize("name", [name for name, example in EXAMPLES.items() if example.truth])
def test_simulated_examples_are_labelled_and_near_their_truth(name):
    data = wr.load_example(name)
    truth = EXAMPLES[name].truth
    result = example_fit(name)
    assert data.simulated and "Simulated" in data.name and "These data are simulated." in result.warnings
    assert (result.nominal.estimate, result.real.estimate) == pytest.approx((truth.nominal, truth.real), abs=0.05)
