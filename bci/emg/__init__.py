"""Muscles: filtering, strength and the assessment."""
