"""The read side. Everything shown of an item comes from here, cut to what its reader may see."""
