"""From a recording to clean trials, as a recipe says."""
