"""Random trains and random desk commands in a site with stations."""
