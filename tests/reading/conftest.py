import pytest

from klepto import read_network


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, exactly as given."""

    def write(content, name="flock.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(save):
    def read_content(content, **options):
        return read_network(save(content), **options)

    return read_content


@pytest.fixture
def links(read):
    """A file's network in one line, such as "A-B:2 B-C D": weights if not 1, then lone animals."""

    def describe(content, **options):
        graph = read(content, **{"weighted": True, **options})
        pairs = [
            f"{a}-{b}" + (f":{weight:g}" if weight != 1 else "")
            for a, b, weight in graph.edges(data="weight", default=1)
        ]
        return " ".join(pairs + [name for name, degree in graph.degree if not degree])

    return describe
