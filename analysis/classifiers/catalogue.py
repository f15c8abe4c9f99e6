"""Every classifier by name. Its module is imported only when it is made, as some load slowly."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

from bci.decoders.catalogue import DECODERS
from bci.decoders.estimator import EpochClassifier
from bci.decoders.inputs import check_rate
from foundation.errors import UserError, suggest


@dataclass(frozen=True)
class Entry:
    module: str
    class_name: str

    @property
    def is_network(self) -> bool:
        """Whether it takes `max_epochs` and `patience`."""
        return self.module.startswith(_NETWORKS)

    def load(self) -> type[EpochClassifier]:
        return getattr(import_module(self.module), self.class_name)


_CLASSICAL = "analysis.classifiers.classical"
_NETWORKS = "analysis.classifiers.networks"

CLASSIFIERS: dict[str, Entry] = {
    **{name: Entry(live.__module__, live.__name__) for name, live in DECODERS.items()},
    "mecn": Entry(f"{_NETWORKS}.mecn", "Mecn"),
    "eegnet": Entry(f"{_NETWORKS}.convnets", "EegNet"),
    "deepconvnet": Entry(f"{_NETWORKS}.convnets", "DeepConvNet"),
    "memd-csp": Entry(f"{_CLASSICAL}.tao", "MemdCsp"),
    "fbcsp": Entry(f"{_CLASSICAL}.tao", "Fbcsp"),
    "cnn-1d": Entry(f"{_NETWORKS}.li", "Cnn1d"),
    "cnn-2d": Entry(f"{_NETWORKS}.li", "Cnn2d"),
    "bilstm": Entry(f"{_NETWORKS}.li", "BiLstm"),
    "cnn-lstm": Entry(f"{_NETWORKS}.li", "CnnLstm"),
    "svm": Entry(f"{_CLASSICAL}.li", "RhythmSvm"),
    "elastic-net": Entry(f"{_CLASSICAL}.li", "RhythmElasticNet"),
}


def make_classifier(
    name: str, sfreq: float, *, seed: int = 0, published: bool = False, **options: Any
) -> Any:
    """A scikit-learn classifier for unfiltered EEG, (trials, channels, times), at `sfreq` Hz.

    `published` starts from the paper's settings where our defaults differ; `options` overrule both.
    """
    if name not in CLASSIFIERS:
        raise UserError(f"There is no decoder '{name}'. {suggest(str(name), CLASSIFIERS)}")
    check_rate(sfreq)
    classifier = CLASSIFIERS[name].load()(sfreq)
    known = [option for option in classifier.get_params() if option != "sfreq"]
    for option in options:
        if option not in known:
            raise UserError(
                f"The decoder '{name}' has no option '{option}'. {suggest(option, known)}"
            )
    if "seed" in known:  # the live decoders draw nothing at random
        options["seed"] = seed
    classifier.set_params(**(dict(classifier.published if published else {}) | options))
    classifier.check_options()
    return classifier
