"""Pictures, tables and the report, all made from stored results."""
