"""Results as a table with a row for each design, made from the columns of a run."""

from collections.abc import Iterable, Sequence

from voorschrift.engine.results import Results
from voorschrift.reports.wording.language import Language

TABLE_FORMATS = ("csv", "csv-nl", "xlsx")


def table_bytes(
    editions: Sequence[Results], format_: str, language: str = "en", *, by_item: bool = False
) -> Iterable[bytes]:
    """There is one `Results` for each ruleset, all of the same designs. All values are computed here."""
    from voorschrift.reports.table.columns import item_table, result_table

    # Programs read CSV, so only a workbook follows the language.
    spoken = Language(language if format_ == "xlsx" else "en")
    table = item_table(editions[0], spoken) if by_item else result_table(editions, spoken)
    if format_ == "xlsx":
        from voorschrift.reports.table.workbook import workbook_bytes

        return [workbook_bytes(table, editions, spoken)]
    from voorschrift.reports.table.delimited import csv_chunks

    return csv_chunks(table, is_dutch=format_ == "csv-nl")
