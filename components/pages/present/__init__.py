"""The presentation on screen."""
