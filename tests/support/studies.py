"""A statistical study runs all its draws with --slow, and otherwise only the first."""
import pytest


def first_or_all(draws):
    """Gives a test the argument `draws`. Its bounds must be shares or means, which hold for any number."""
    return pytest.mark.parametrize("draws", [1, pytest.param(draws, marks=pytest.mark.slow)])
