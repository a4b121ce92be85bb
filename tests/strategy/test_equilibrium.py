import numpy as np
import pytest

from klepto.strategy._equilibrium import find_equilibrium


def test_an_equilibrium_that_repels_small_steps_is_found():
    slopes, centre = np.array([[0.3, 3], [-3, 0.3]]), np.array([0.3, 0.6])  # an outward spiral
    found = find_equilibrium(lambda p: slopes @ (p - centre), np.array([0.9, 0.1]), 0.1)
    assert found == pytest.approx(centre, abs=1e-9)


def test_a_game_with_no_equilibrium_raises():
    with pytest.raises(ValueError, match="No equilibrium was found"):
        find_equilibrium(lambda p: np.where(p < 0.4, 1.0, -1.0), np.zeros(1), 0.1)
