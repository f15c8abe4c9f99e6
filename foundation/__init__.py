"""What every other folder needs: errors, the clock, strict YAML, units and signal types."""

from foundation.cpp_runtime import load_cpp_runtime

# Every other package imports this one first, so that it holds for workers and scripts too.
load_cpp_runtime()
