# The Line Islands through the first half of 2014: a 30-day window for every day
include line-islands.mk
SPACING = 1/6
DURATION = 30d
FIELDS = ltve_l2

# Give a later UNTIL, and only the new windows are computed.
EVERY = 1d
UNTIL = 2014-06-30
