import pytest


@pytest.fixture(autouse=True)
def as_for_real_claims(settings):
    settings.P232_MFA_REQUIRED = True
    settings.P232_IDLE_MINUTES = 30
