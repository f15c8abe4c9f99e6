"""Tests that state their n, their unit and an effect size, or else why they were not run."""
