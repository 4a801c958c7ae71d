"""A conventional plant's capacity price under Decree 238."""
