"""Figures and tables of a field estimate."""
