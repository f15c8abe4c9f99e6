"""Where frames go: a window, a buffer, or nowhere."""
