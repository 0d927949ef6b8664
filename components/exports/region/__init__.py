"""A region as a Word report, a deck and a workbook, made with the parts that export one review."""
