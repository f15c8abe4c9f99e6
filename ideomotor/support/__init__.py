"""The support file: versions, devices and logs, and nothing about a patient."""
