"""Tendon vibrators, all behind `vibrator.open_vibrator`."""
