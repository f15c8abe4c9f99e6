"""All that is decided before a device is opened."""
