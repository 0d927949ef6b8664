"""Figures and tables of the stock-recruit curve and its fit."""
