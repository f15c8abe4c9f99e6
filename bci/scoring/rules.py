"""The table of scoring rules."""

from bci.scoring.adaptive import AdaptiveRule
from bci.scoring.published import PublishedRule
from bci.scoring.rule import Rule

RULES: dict[str, type[Rule]] = {"adaptive": AdaptiveRule, "published": PublishedRule}
