"""Where each value was written, so that faults and warnings can give a file and a line."""
