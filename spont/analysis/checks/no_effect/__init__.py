"""Warnings about input that is accepted, but cannot act in this model.

A key is reported if the user would believe that it models something. Data that this job merely does
not need is passed over, as docs/warnings.md explains.
"""
