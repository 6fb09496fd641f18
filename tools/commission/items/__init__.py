"""The procedures of each item. Every limit comes from the site or the rules."""
