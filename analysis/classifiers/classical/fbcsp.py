"""Filter bank CSP over the whole spectrum and an SVM, the baseline of Tao et al. 2022."""

from analysis.classifiers.classical.estimator import Measures, SvmOnFeatures
from analysis.classifiers.estimator import with_options
from analysis.classifiers.filtering import band_passed, without_mains
from analysis.classifiers.options import Edges
from bci.decoders.covariance import covariances
from bci.decoders.inputs import DecoderInputError
from foundation.signals import Floats

PUBLISHED_BANDS = ((0.1, 10), *((low, low + 10) for low in range(10, 100, 10)))  # Hz


@with_options
class Fbcsp(SvmOnFeatures):
    bands: tuple[Edges, ...] = PUBLISHED_BANDS

    @property
    def usable_bands(self) -> list[Edges]:
        """Those whose middle lies below half the sampling rate."""
        return [band for band in self.bands if sum(band) < self.sfreq]

    def _measure(self, data: Floats) -> Measures:
        if not self.usable_bands:
            raise DecoderInputError(
                f"`bands` must hold a band below {self.sfreq / 2:g} Hz, found {self.bands}."
            )
        clean = without_mains(data, self.sfreq)
        return Measures.of_covariances(
            [covariances(band_passed(clean, self.sfreq, band)) for band in self.usable_bands]
        )
