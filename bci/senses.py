"""The live signals, and what has been learnt about the patient's so far."""

from dataclasses import dataclass

from bci.eeg.stream import EegStream
from bci.eeg.trainer import Trainer
from bci.emg.assessment import Assessment, Assessor
from bci.emg.stream import EmgStream
from bci.setup import Setup


@dataclass
class Senses:
    emg: EmgStream | None = None
    assessor: Assessor | None = None
    assessment: Assessment | None = None
    eeg: EegStream | None = None
    trainer: Trainer | None = None

    @classmethod
    def for_session(cls, setup: Setup) -> "Senses":
        senses, band = cls(assessment=setup.assessment), setup.scoring.emg_band
        if names := setup.signals.emg_channels:
            senses.emg = EmgStream(setup.montage["emg"].only(names), band, setup.mains)
            senses.assessor = Assessor(names, senses.emg.sfreq, band)
        if setup.site:
            senses.eeg = EegStream(setup.montage["eeg"].only(setup.signals.eeg), setup.mains)
            senses.trainer = Trainer(setup, senses.eeg)
        return senses
