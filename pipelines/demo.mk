# A made-up ocean with a jet, eddies and an island; needs no network
SOURCE = synthetic
REGION = 180,205,24,41
SPACING = 1/16
START = 2020-01-16
DURATION = 20d
SAMPLES = 41
FIELDS = ftle,ltve_l2
