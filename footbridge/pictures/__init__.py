"""Charts and maps, drawn with Matplotlib. Nothing here needs a display or imports pyplot."""
