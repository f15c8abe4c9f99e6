"""Setting Ideomotor up. It runs before anything is installed, on the standard library."""
