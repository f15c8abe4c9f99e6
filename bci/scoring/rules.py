"""The table of scoring rules, by name and version."""

from bci.scoring.adaptive import AdaptiveRule
from bci.scoring.published import PublishedRule
from bci.scoring.rule import Rule
from bci.setup import Setup
from bci.version1.adaptive import FirstAdaptiveRule
from foundation.errors import UserError

RULES: dict[tuple[str, int], type[Rule]] = {
    ("adaptive", 1): FirstAdaptiveRule,
    ("adaptive", 2): AdaptiveRule,
    ("published", 1): PublishedRule,
}


def rule_for(setup: Setup) -> Rule:
    name, version = setup.scoring.rule, setup.rule_version
    if (name, version) not in RULES:
        raise UserError(
            f"This session was scored by version {version} of the {name} rule, which this "
            "release does not have. Update Ideomotor."
        )
    return RULES[name, version](setup)
