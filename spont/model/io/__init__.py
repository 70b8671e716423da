"""Files as engineers save, type and draw them. A clean model file needs none of this."""
