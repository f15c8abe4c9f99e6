"""The therapist's console: a web page on this computer only."""
