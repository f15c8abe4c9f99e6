"""From a plan to open devices and a checked signal."""
