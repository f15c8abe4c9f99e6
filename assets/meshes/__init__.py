"""Triangle meshes, made in numpy and handed to Panda3D."""
