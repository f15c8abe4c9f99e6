"""Pose the body, bake its movements, and draw it."""
