# The made-up ocean as an animation: a window every second day
include demo.mk
SPACING = 1/12
FIELDS = ltve_l2

# Raise COUNT later, and only the new windows are computed.
EVERY = 2d
COUNT = 24
