# The Gulf Stream from OSCAR v2; needs an Earthdata login (docs/data.md)
SOURCE = oscar-v2
REGION = -78,-50,30,44
DOMAIN = -85,-30,22,52
SPACING = 1/16
START = 2020-03-01
DURATION = 15d
FIELDS = ftle,ltve_l2
