"""Choosing by name, among listings as PortAudio makes them on Windows."""

from types import SimpleNamespace

import pytest

from devices.sound_devices import _choose
from foundation.errors import UserError

MME, DIRECT_SOUND, WASAPI = range(3)
VIVE, DESK = "Speakers (VIVE Pro Multimedia Audio)", "Speakers (Realtek High Definition Audio)"
SHAKER, OTHER = "Speakers (USB Advanced Audio Device A)", "Speakers (USB Advanced Audio Device B)"


def choose(asked, *names, apis=(MME, DIRECT_SOUND, WASAPI)):
    listed = [
        {"name": n[:31] if api == MME else n, "hostapi": api, "max_output_channels": 2, "is": n}
        for api in apis
        for n in names
    ]
    portaudio = SimpleNamespace(query_devices=lambda: listed, default=SimpleNamespace(hostapi=MME))
    found = _choose(portaudio, asked, "sound.device")
    return found["is"], found["hostapi"]


@pytest.mark.parametrize("asked", [VIVE, VIVE[:31], VIVE.lower(), "vive", "Multimedia Audio"])
def test_a_name_that_mme_cuts_off_is_found_whole_or_in_part(asked):
    assert choose(asked, DESK, VIVE) == (VIVE, MME)


def test_it_is_found_where_only_mme_lists_it():
    assert choose(VIVE, DESK, VIVE, apis=[MME]) == (VIVE, MME)


def test_two_that_mme_cannot_tell_apart_are_told_apart_by_another():
    assert choose(OTHER, SHAKER, OTHER) == (OTHER, DIRECT_SOUND)


@pytest.mark.parametrize(
    ("asked", "names", "words"),
    [
        (SHAKER, [DESK, OTHER], "No sound"),
        ("Speakers", [DESK, VIVE], "2 sound"),
        (VIVE, [VIVE] * 2, "2 sound"),
    ],
)
def test_another_device_is_never_taken_for_it(asked, names, words):
    with pytest.raises(UserError, match=words):
        choose(asked, *names)
