"""Which rows are this stock's, what kind of table each block is, and what each column holds."""
