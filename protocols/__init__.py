"""Protocols: read and check their YAML, and compile it to a timeline."""
