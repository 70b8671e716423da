"""The page in the browser. It edits the model file, and holds no mechanics.

`server` serves the `views` of one `job`. They change the file through `editing`, and all that takes
time or may crash is one of the `tasks`, which run in a `worker`.
"""
