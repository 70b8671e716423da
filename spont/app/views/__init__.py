"""The parts of the page. Each browser tab has its own, and all share one job."""
