"""Shaders, and the code that makes the body, textures, sounds and speech."""
