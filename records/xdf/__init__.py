"""The XDF 1.0 container, as far as an append-only session recording needs it."""
