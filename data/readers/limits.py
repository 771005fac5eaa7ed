"""How large a file may be, packed or unpacked."""

from rainquake.model.errors import InputError

MAX_FILE_BYTES = 300_000_000
MAX_ROWS = 3_000_000
MAX_WEATHER_YEARS = 300


def check_size(size: int, what: str = "The file is") -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{what} {size / 1e6:,.0f} MB, above the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB. "
            "Cut it to the region and years that you need."
        )


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"The file has over {MAX_ROWS:,} rows, which is the limit. "
            "Cut it to the region and years that you need."
        )
