"""What every other folder needs: errors, the clock, strict YAML, units and signal types."""
