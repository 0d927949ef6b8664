"""Cut a table of many stocks into one small sheet for each, which the usual reader then reads."""
