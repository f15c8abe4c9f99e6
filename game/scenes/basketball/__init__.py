"""A two-handed shot in a sports hall."""
