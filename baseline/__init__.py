"""A change detector: the program's own results for every file in cases/, as last accepted.

These numbers prove nothing about what is right. Outside references are in `verification`.
"""
