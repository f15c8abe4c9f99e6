"""Textures, all computed from noise and geometry."""
