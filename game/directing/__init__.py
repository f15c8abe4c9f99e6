"""What happens when: the director, its states, and its place on the timeline."""
