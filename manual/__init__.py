"""Run the manual's commands and code, and make its pictures: `python -m manual`."""
