from tests.product.surface import PINNED, surface


def test_the_public_surface_is_the_pinned_one():
    pinned, today = set(PINNED.read_text(encoding="utf-8").splitlines()), set(surface())
    assert sorted(pinned - today) == [], "These are gone or changed, which breaks users' programs."
    assert sorted(today - pinned) == [], (
        "These are new. If they are meant, run: python -m tests.product.surface"
    )
