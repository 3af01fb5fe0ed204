"""The one table reader: delimited text, workbooks, GOTM files and Sea-Bird casts become a `Sheet`, then records."""
