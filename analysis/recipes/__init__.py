"""Recipes: YAML that says what is measured, tested and drawn. See docs/research/analysis.md."""
