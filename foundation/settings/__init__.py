"""Users' YAML files: strict reading, `extends`, `--set`, units, and errors with their lines."""
