from tachis_py import locations
from tachis_py.options import Options
from tachis_py.status.run import status


def test_the_whole_library_is_proved():
    report = status(locations.THEORIES, Options(timeout=600))
    assert [(item.name, item.status) for item in report.items if item.status != "proved"] == []
    assert report.errors == []
    assert any(item.name.startswith("Tachis.logic.adequacy.") for item in report.items)
