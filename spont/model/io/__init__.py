"""Read a model file, and the spreadsheets and drawings that it names. Start at `file`."""
