import numpy as np
import pytest

from game.avatar.easing import load_and_release, minimum_jerk


def test_a_reach_has_the_published_speed_profile():
    """Flash and Hogan: at rest at both ends, and at 1.875 times the mean speed halfway."""
    speeds = np.diff([minimum_jerk(now, 2, 5) for now in np.linspace(2, 5, 1001)]) * 1000
    assert speeds[[0, 500, -1]] == pytest.approx([0, 1.875, 0], abs=1e-3)


@pytest.mark.parametrize("duration", [1.5, 12])
def test_a_release_is_as_quick_in_a_long_phase_and_ends_at_full_speed(duration):
    assert load_and_release(duration - 0.31, duration, 0.3) == (False, pytest.approx(1, abs=1e-3))
    shares = [load_and_release(duration - left, duration, 0.3)[1] for left in (0.2, 0.1, 0)]
    assert shares[2] == 1
    assert shares[2] - shares[1] > shares[1] - shares[0] > shares[0]
