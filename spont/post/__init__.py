"""Post-processing: pictures, tables and the report, all made from stored results.

`report` is built from `tables` and from `figures`, the flat pictures. `scenes` are the 3D pictures,
and `drawing` holds what the two kinds share.
"""
