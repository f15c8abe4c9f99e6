"""Putting a session together from its protocol, rig and patient."""
