"""A file's table as a client of records sees it."""

from rumodel.readers import read_file
from rumodel.readers.records import find_records


def records_of(source, known=(), **options):
    return find_records(read_file(source, **options), lambda heading: heading.lower() in known, 100_000)


def read_table(source, known=(), **options):
    return records_of(source, known, **options).table
