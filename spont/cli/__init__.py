"""The `spont` command: `main` chooses among the `commands`, which print through `display`."""
