# No settings: taken when INPUT, FLOW, SOURCE or URL is typed without PIPELINE
#
# To start a study, copy this file under a new name and fill it in. `make help` lists every setting.
#
# INPUT = ~/currents/*.nc
# REGION = 10,35,-42,-30
# SPACING = 1/12
# START = 2002-01-01
# DURATION = 20d
