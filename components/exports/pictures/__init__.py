"""Figures as PNG files, for slides and Word documents."""
