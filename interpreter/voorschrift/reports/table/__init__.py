"""Results as a table with a row for each design, made from the columns of a run."""

from collections.abc import Iterable, Sequence

from voorschrift.engine.results import Results

TABLE_FORMATS = ("csv", "csv-nl", "xlsx")


def table_bytes(editions: Sequence[Results], format_: str, *, by_item: bool = False) -> Iterable[bytes]:
    """There is one `Results` for each ruleset, all of the same designs. All values are computed here."""
    from voorschrift.reports.table.columns import item_table, result_table

    table = item_table(editions[0]) if by_item else result_table(editions)
    if format_ == "xlsx":
        from voorschrift.reports.table.workbook import workbook_bytes

        return [workbook_bytes(table, editions)]
    from voorschrift.reports.table.delimited import csv_chunks

    return csv_chunks(table, is_dutch=format_ == "csv-nl")
