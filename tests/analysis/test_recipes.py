"""Each recipe on simulated studies of its paper's design."""

import numpy as np
import pytest

from analysis.recipes.loading import RECIPES, load_recipe
from analysis.recipes.schema import Recipe
from analysis.report.contents import compose
from analysis.report.files import render_page
from foundation.errors import UserError
from protocols.loading import PROTOCOLS, load_protocol
from tests.support.sessions import write
from tests.support.studies import families_of, measured, simulate, write_study

# The published decoders have tests of their own, and take too long to fit for many patients.
QUICK_DECODER = "measures.decoding.decoders=csp-lda"
# By recipe: patients, settings, figures, and each effect's table, quantity, comparison and sign.
PLANTED = {
    "imagery": (
        6, ["measures.decoding.folds=3"], 7,
        [
            ("Change from the baseline", "mu power at C3", "right", -1),
            ("Between conditions", "mu power at C4", "left vs right", -1),
            ("The opposite hemisphere less the hand's own", "mu power", "left", -1),
            ("Against chance", "accuracy", "left vs right", 1),
        ],
    ),
    "basketball": (
        8, ["measures.erd=none"], 4,
        [("Between conditions", "alpha power", "AO vs MI+AO", 1)],
    ),
    "early-stroke": (
        8, [], 7,
        [("Between conditions", "alpha power", "VOICE vs VR+MI", 1)],
    ),
    "football": (
        6, [QUICK_DECODER], 10,
        [
            ("Between conditions", "beta power at Cz", "KI-LMI vs no-LMI", -1),
            ("Power relative to 'rest'", "beta power at Cz", "KI-LMI vs rest", -1),
            ("Depth and speed of the fall", "beta at Cz: minimum", "KI-LMI vs no-LMI", -1),
            ("Against chance", "accuracy", "V-rest vs KI-LMI", 1),
        ],
    ),
    "trunk-bending": (
        6, ["measures.decoding={decoders: svm, compare: before vs after}", "clean=none"], 10,
        [
            ("Between conditions", "beta disalignment", "imagined before vs imagined after", 1),
            ("Against chance", "accuracy", "before vs after", 1),
        ],
    ),
}  # fmt: skip


@pytest.mark.parametrize("recipe", PLANTED)
def test_a_recipe_finds_what_was_planted(tmp_path, recipe):
    patients, overrides, figures, planted = PLANTED[recipe]
    study = measured(write_study(tmp_path, recipe, patients), recipe, *overrides)
    contents = compose(study, None, {})
    clear = [
        (family, o.quantity, o.comparison, np.sign((o.difference or o.effect).value))
        for chapter in contents.chapters
        for family, outcomes in chapter.families.items()
        for o in outcomes
        if o.unit == "patient" and o.holds(0.05)
    ]
    for family, quantity, *rest in planted:
        assert [family, *rest] in [[f, *more] for f, q, *more in clear if q.startswith(quantity)]
    page = render_page(contents, [], lambda *_: None)
    assert page.count("<img") == figures
    assert f"{patients} patients" in page


def test_hand_movements_are_decoded_after_their_onset_and_not_before(cli, tmp_path):
    mine = """
    extends: hand-movements
    channels: FC3 FC4 C3 Cz C4 CP3 CP4
    measures:
      decoding:
        decoders: csp-lda mecn
        folds: 2
        max_epochs: 2
        windows: {2 s after onset: none, 2 s before onset: none}
        subsets: {15 channels: none, 9 channels: C3 Cz C4}
    """
    study = measured(
        write_study(tmp_path, "hand-movements", 1), write(tmp_path / "mine.yaml", mine)
    )
    contents = compose(study, None, {})
    chapter = contents.chapters[0]
    rows = {(r["decoder"], r["window"], r["channels"]): r for r in chapter.tables["decoding"]}
    assert rows["csp-lda", "1 s after onset", "9 channels"]["accuracy"] > 0.7
    before = rows["csp-lda", "1 s before onset", None]
    assert before["accuracy"] < before["chance_limit"]
    assert sum(row["folds"] for row in chapter.tables["modes"]) >= 2
    assert "Which modes MECN chose" in render_page(contents, [], lambda *_: None)


def test_the_trunk_recipe_cleans_blinks_away_and_shows_it(tmp_path):
    raw = simulate("trunk-bending", 0).crop(0, 32)
    blinks = 200e-6 * np.exp(-(((raw.times % 3 - 1.5) / 0.08) ** 2))
    raw.apply_function(lambda values: values + blinks, picks=["AF3", "AF4"])
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    study = measured(tmp_path, "trunk-bending", "measures.decoding=none")
    before, after = np.ptp(study.parts[0].array("cleaning.traces")[:, 0], axis=1)
    assert before > 170 > 2 * after
    assert "Cleaning" in [chapter.title for chapter in compose(study, None, {}).chapters]


def test_with_no_clean_trial_there_is_no_figure_of_the_cleaning(tmp_path):
    simulate("early-stroke", 0).crop(0, 55).save(tmp_path / "a_raw.fif", verbose="error")
    study = measured(tmp_path, "early-stroke", "trials.reject_above=1 uV")
    contents = compose(study, None, {})
    assert "<img" not in render_page(contents, [], lambda *_: None)
    assert contents.summary[-1] == "The commonest reason: too large a signal."


def test_with_no_effect_about_one_test_in_twenty_comes_out(tmp_path):
    """benchmarks/false_positives.py does this for every recipe, and across patients."""
    folder = write_study(tmp_path, "imagery", 30, planted=False)
    study = measured(folder, "imagery", "measures.decoding=none", "measures.time_frequency=none")
    tests = [o for outcomes in families_of(study).values() for o in outcomes if o.unit == "trial"]
    assert len(tests) == 30 * 22
    assert 0.025 < np.mean([outcome.p < 0.05 for outcome in tests]) < 0.075


def test_too_few_patients_for_any_significant_rank_test_is_said(tmp_path):
    folder = write_study(tmp_path, "basketball", 6)
    pairs = "measures.band_power.compare=MI vs MI+AO, AO vs MI+AO"
    study = measured(folder, "basketball", "measures.erd=none", pairs)
    assert "no effect however large" in compose(study, None, {}).summary[0]


def test_every_protocol_names_a_recipe_that_knows_its_channels():
    for name in PROTOCOLS.names():
        protocol = load_protocol(name)
        assert set(load_recipe(protocol.recipe).channels) <= set(protocol.signals.eeg)


def test_a_protocol_finds_its_recipe_beside_it_and_is_refused_without_one(cli, tmp_path):
    protocol = write(tmp_path / "mine.yaml", "extends: demo\nrecipe: my recipe.yaml")
    assert "no built-in recipe or file" in cli("check", protocol, expect=2).err
    write(tmp_path / "my recipe.yaml", "extends: training")
    assert "no problems" in cli("check", protocol).out


@pytest.mark.parametrize("name", RECIPES.names())
def test_the_recipe_in_the_results_reads_back_the_same(name):
    recipe = load_recipe(name)
    stored = recipe.model_dump(mode="json", exclude_none=True)
    assert Recipe.model_validate(stored).model_dump(mode="json", exclude_none=True) == stored


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("trials: {task: 3 to 1 s}", "runs backwards"),
        ("trials: {baseline: none}", "baseline: -2 to -0.5 s"),
        ("filter: 1 to 20 Hz", "passes only 1 to 20 Hz"),
        ("measures: {decoding: {decoders: mcen}}", "Did you mean 'mecn'"),
        ("measures: {erd: {compare: left}}", "left vs right"),
        ("groups: {hands: 'a, b'}\nmeasures: {erd: {compare: hands vs a}}", "overlap"),
        ("groups: {all: hands, hands: left}", "Define it above"),
        ("sites: C3 X9", "not a 10-10 position"),
    ],
)
def test_a_mistake_in_a_recipe_is_explained(tmp_path, line, advice):
    with pytest.raises(UserError, match=advice):
        load_recipe(write(tmp_path / "mine.yaml", f"extends: imagery\n{line}\n"))
