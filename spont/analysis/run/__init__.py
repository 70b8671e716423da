"""Run the phases of a model, with their safety analyses, storage and restart."""
