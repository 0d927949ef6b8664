"""What is shown of a review: its figures, tables and findings, for the page and for every export."""
