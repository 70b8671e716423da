"""The equations of one plane-strain section in one stage."""
