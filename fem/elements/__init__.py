"""The kinds of element. `base` says what the solver asks of them, and `kinds` lists them."""
