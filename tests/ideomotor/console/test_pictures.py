from xml.etree import ElementTree

import mne
import numpy as np
import pytest

from bci.live.electrodes import Quality
from foundation.channels import SCALP_NAMES
from ideomotor.console.signals.pictures import arms_svg, head_svg, scalp_place, traces_svg
from ideomotor.readiness.monitor import Traces


def test_electrodes_lie_where_mne_has_them():
    places = mne.channels.make_standard_montage("easycap-M1").get_positions()["ch_pos"]
    names = [name for name in places if name in SCALP_NAMES]
    assert len(names) > 60
    for name in names:
        x, y, z = places[name]
        radius = np.degrees(np.arctan2(np.hypot(x, y), z)) / 92  # this cap's ring through T7
        angle = np.arctan2(x, y)
        assert scalp_place(name) == pytest.approx(
            (radius * np.sin(angle), radius * np.cos(angle)), abs=0.15
        ), name


def test_each_muscle_is_on_its_own_arm_and_words_stay_text():
    finding = "flat <b>&</b>"
    qualities = [Quality(name, "emg", "bad", finding) for name in ("FCR_L", "FCR_R")]
    left, right = ElementTree.fromstring(arms_svg(qualities, "left")).iter("g")
    assert (left.findtext("title"), left.get("transform")) == (
        f"FCR_L: {finding}",
        "translate(60 180)",
    )
    assert right.get("transform") == "translate(180 180)"
    head = ElementTree.fromstring(head_svg([Quality("C3", "eeg", "bad", finding)]))
    assert head.findtext("g/title") == f"C3: {finding}"
    traces = {"eeg": Traces(("<i>",), np.array([-1.0, 0.0]), np.zeros((1, 2)))}
    assert ElementTree.fromstring(traces_svg(traces, [])).findtext("text") == "<i>"
