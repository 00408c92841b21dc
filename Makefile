# `make` builds; `make help` lists the other targets.
include mk/build.mk
