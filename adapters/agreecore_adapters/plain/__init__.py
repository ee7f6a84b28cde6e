"""What the four plain formats share (events, ratings, table, counts): sheets that no one program wrote."""
