"""The files of a result directory: writing and opening them. Nothing is derived here."""
