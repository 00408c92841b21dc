# Where the Gulf Stream has gathered water in the latest 15 days; needs no account
SOURCE = noaa-altimetry
REGION = -78,-50,30,44
DOMAIN = -90,-40,18,50
SPACING = 1/16
FIELDS = ftle
RIDGES = yes
STREAM = yes

# Backward in time, ridges are the attracting structures. Run it daily: only new days are fetched.
START = latest
DURATION = -15d
