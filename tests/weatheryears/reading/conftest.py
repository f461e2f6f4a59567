import pytest

from weatheryears.reading import Source, read_load


@pytest.fixture
def read(tmp_path):
    """Write a file and read it, giving the values as a series, or a frame if there are several."""

    def written(content, reader=read_load, timezone="UTC", name="data.csv", **keys):
        if content is not None:
            data = content.encode() if isinstance(content, str) else content
            (tmp_path / name).write_bytes(data)
        values = reader(Source(**{"files": name, **keys}), timezone, tmp_path).values
        return values.set_index(values.columns[0]).squeeze(axis=1)

    return written
