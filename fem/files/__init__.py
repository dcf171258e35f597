"""Model files, Nastran decks and meshes."""
