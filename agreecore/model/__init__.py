"""The frozen data that flow through the pipeline. Nothing here reads, writes or computes a statistic."""
