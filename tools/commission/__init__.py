"""The acceptance sheet that a site implies, and its reports."""
