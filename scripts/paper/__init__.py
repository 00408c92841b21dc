"""The experiments of Tsai and Leung (arXiv 2401.09222), which `make paper` runs."""
