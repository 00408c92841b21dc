# Monthly means of attracting structures round the Line Islands, from a window for every day
include line-islands.mk
SPACING = 1/6
DURATION = -30d
FIELDS = ftle

# Only the month in hand is kept on disk. Give a later UNTIL for more years, and then
#     cdo ymonmean data/monthly-climatology/fields.nc climatology.nc
# averages each calendar month over them.
EVERY = 1d
UNTIL = 2014-12-31
AVERAGE = month
