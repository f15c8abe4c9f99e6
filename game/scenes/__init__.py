"""The scenes. Nothing here imports Panda3D, so that `sounds` works without a display."""
