"""The model: the tables of a model file, their checks, and the readers of files.

The modules here define the tables, and `model.Model` joins them. Beside them:

- `base` has what every table is built from: value types, faults and limits.
- `source` remembers the file and line where each value was written.
- `validation` checks one table against another.
- `io` reads model files, spreadsheets and drawings.
"""
