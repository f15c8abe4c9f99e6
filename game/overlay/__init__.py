"""The words, digits and effort bar that stand in front of every scene."""
