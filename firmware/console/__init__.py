"""The diagnostic console. docs/console.md describes both of its forms."""
