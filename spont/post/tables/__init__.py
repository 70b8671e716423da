"""Tables and remarks, built once for the terminal, the report and the exports."""
