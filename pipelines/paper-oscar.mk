# The paper's ocean figure as published: refined velocity, all four fields
include line-islands.mk
RESOLUTION = 1/12
INTERVAL = 6h
FIELDS = ltve_l2,ltve_frechet,ltve_hausdorff,ftle

# About a quarter of the particles stop at this edge; line-islands lets them go on.
DOMAIN = $(REGION)
