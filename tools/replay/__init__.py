"""Playing a log back: to the logic, or as a scenario."""
