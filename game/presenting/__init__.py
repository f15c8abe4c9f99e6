"""From the timeline and the effort to what one frame shows."""
