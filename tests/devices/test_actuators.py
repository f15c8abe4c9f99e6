import pytest

from devices.actuators import Actuator, Actuators


class Device(Actuator):
    def __init__(self, *, touches_patient=True):
        self.touches_patient, self.on, self.closed = touches_patient, True, False

    def stop(self):
        self.on = False

    def close(self):
        self.closed = True


class Jammed(Device):
    def stop(self):
        raise OSError("jammed")


def test_one_that_cannot_be_stopped_leaves_no_other_on_or_open():
    jammed, sound, markers = Jammed(), Device(), Device(touches_patient=False)
    actuators = Actuators([jammed, sound, markers])
    with pytest.raises(OSError, match="jammed"):
        actuators.release_patient()
    assert not sound.on and sound.closed and jammed.closed and not markers.closed
    with pytest.raises(OSError, match="jammed"):
        actuators.close()
    assert markers.closed
