"""Figures and tables of this review beside the last."""
