"""A financial model of renewable-energy projects under Russia's capacity mechanism."""
