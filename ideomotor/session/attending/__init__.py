"""What passes between a session and its therapist."""
