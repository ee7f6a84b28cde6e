"""From a Study to the Comparisons that methods take."""
