"""A patient's course of treatment: figures across sessions, their trends, and two pages."""
