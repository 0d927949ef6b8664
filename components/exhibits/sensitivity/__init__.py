"""Figures of how the goal depends on the choices."""
