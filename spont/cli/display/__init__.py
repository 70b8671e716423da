"""What the commands print on the terminal: lines, progress and tables."""
