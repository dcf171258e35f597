"""The colours of all pictures."""

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, SKY, GREEN, ORANGE, RED, PURPLE = "#0072b2", "#56b4e9", "#009e73", "#e69f00", "#d55e00", "#b0528a"
INK, SLATE, STEEL, WHITE = "#1d232a", "#5b6672", "#c9d3de", "#ffffff"
BROWN, GREY, RULE = "#8a6528", "#8f9aa6", "#dfe3e8"
AXIS_COLOURS = (RED, GREEN, BLUE)
LOAD = PURPLE
