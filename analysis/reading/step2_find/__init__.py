"""From a sheet to blocks of rows under headings, apart from titles and working."""
