"""The whole database as one file, which either kind of database can take back.

Tables and columns are those found in the database, not those of this version's models. So a new
table needs no code here, and a backup of an earlier schema is restored as it was, then migrated.
"""
