"""A campaign: networks are checked in shards, and the shards' results are merged in order."""
