"""The decoders by name."""

from bci.decoders.baselines import CspLda, TangentSpaceLogistic
from bci.decoders.estimator import Decoder
from bci.decoders.fbcsp_svm import FbcspSvm
from bci.decoders.inputs import check_rate
from bci.decoders.spatial_sign import SpatialSignRidge
from foundation.errors import UserError, suggest

DECODERS: dict[str, type[Decoder]] = {
    "default": SpatialSignRidge,
    "csp-lda": CspLda,
    "fbcsp-svm": FbcspSvm,
    "tangent-space": TangentSpaceLogistic,
}


def make_decoder(name: str, sfreq: float) -> Decoder:
    """A scikit-learn classifier for unfiltered EEG, (trials, channels, times), at `sfreq` Hz."""
    if name not in DECODERS:
        raise UserError(f"There is no decoder '{name}'. {suggest(str(name), DECODERS)}")
    check_rate(sfreq)
    return DECODERS[name](sfreq)
