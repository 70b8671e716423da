"""What every table of input is built from: the base class, value types, faults and limits."""
