"""Who gets further than a refusal of access at each route, for a draft of the author's.

Each module has ROUTES (names, then roles, or a pair of them for reading and writing), PARTS (what
to put into patterns; "for NAME" holds those of one route), and may have `prepare(world)`, which
can give more parts.
"""

ADMIN = {"admin"}
STAFF = ADMIN | {"reviewer"}
AUTHOR = {"author"}
INSIDERS = STAFF | AUTHOR
ANY_STAFF = STAFF | {"other reviewer"}
SIGNED_IN = INSIDERS | ANY_STAFF | {"stranger"}
EVERYONE = SIGNED_IN | {"anonymous"}
