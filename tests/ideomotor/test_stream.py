import numpy as np

from foundation.lsl import load_lsl
from tests.support.foreign_files import MICROVOLTS, NAMES, RATE
from tests.support.sessions import ideomotor, wait_for


def test_a_bare_table_is_served_as_its_options_describe_it(cli, tmp_path):
    path = tmp_path / "脑电 1.csv"
    np.savetxt(path, MICROVOLTS[:100], delimiter=";", fmt="%.2f")
    assert "--rate" in cli("stream", path, expect=2).err
    options = ("--name", "table", "--rate", RATE, "--unit", "uV", "--channels", "c3，cz，c4")
    lsl = load_lsl()
    with ideomotor("stream", path, "--loop", *options):
        (found,) = wait_for(lambda: lsl.resolve_byprop("name", "table", timeout=1))
        inlet = lsl.StreamInlet(found, recover=False)
        info = inlet.info(timeout=60)
        samples = [inlet.pull_sample(timeout=60)[0] for _ in range(100)]
        inlet.close_stream()
    assert (info.nominal_srate(), info.get_channel_labels()) == (RATE, NAMES)
    assert info.get_channel_units() == ["uV"] * 3
    np.testing.assert_array_equal(samples, MICROVOLTS[:100])
