"""A map of cliffs: every call under one or two changes of argument, against its peers and its neighbours."""
