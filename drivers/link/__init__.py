"""The safe link between controllers, over one serial pair."""
