# The paper's seeds and dates, from OSCAR v1, with room for every particle to travel
SOURCE = oscar-v1
REGION = 180,230,-17,8
SPACING = 1/12
START = 2014-01-01
DURATION = 50d
FIELDS = ftle,ltve_l2

# A particle that reaches the domain's edge stops there, which would draw a false ridge.
DOMAIN = 150,260,-30,20
