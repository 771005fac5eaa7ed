"""Files as providers publish them and as people save them, read into tables of known columns."""
