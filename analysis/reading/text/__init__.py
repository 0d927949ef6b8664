"""How numbers, dates and headings are written. Every step uses these."""
