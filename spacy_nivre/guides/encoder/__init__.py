"""The guide that reads the vectors of a recurrent encoder."""
