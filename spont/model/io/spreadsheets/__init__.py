"""Read tables from CSV files and Excel workbooks. Start at `reader`."""
