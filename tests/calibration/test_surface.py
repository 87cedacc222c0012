import numpy as np
import pytest

from loomwave.calibration.kriging import Range, Trial, minimise
from loomwave.calibration.surface import ErrorSurface

RANGES = Range(1, 2), Range(1e-3, 1e-1, logarithmic=True)


def test_a_surface_stays_within_its_trials_and_is_lowest_at_the_minimum():
    search = minimise(lambda x, y: 1 + 1e4 * (x - 1.6) ** 2 + 100 * np.log10(y / 0.01) ** 2, RANGES)
    values = ErrorSurface.between(search.trials, RANGES).log_error
    errors = np.log10([trial.error for trial in search.trials])
    assert errors.min() <= values.min() < values.max() <= errors.max()
    lowest = np.array(np.unravel_index(values.argmin(), values.shape)) / (len(values) - 1)
    assert lowest == pytest.approx([0.6, 0.5], abs=0.02)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_trials_on_one_line_give_no_surface(count):
    trials = [Trial((1 + step / 4, 0.01), 5.0) for step in range(count)]
    assert np.isnan(ErrorSurface.between(trials, RANGES).log_error).all()
