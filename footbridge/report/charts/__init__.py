"""Pictures as plain data, laid out once and drawn as SVG, as PNG or as a Matplotlib figure.

Loading Matplotlib and drawing a report with it takes longer than simulating a small event, so only
`as_figure` imports it. Lengths on the page are in points, from the top left corner.
"""
