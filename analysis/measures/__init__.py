"""Numbers from one sitting's trials. Each module has `measure(trials, recipe, settings)`.

An array has a row for each trial or, if its name starts with `mean`, for each condition. Where it
has channels, they are its last axis.
"""
