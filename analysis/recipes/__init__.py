"""Recipes: YAML files that say what is measured, tested and drawn. See docs/analysis.md."""
